// These schemas keep only the fields that they name. Accesses and applications carry other people's API keys,
// which must not get past this file.
import { z } from "zod";

export const APP_USER = "userInApp";
export const BUILT_IN_IDS = ["admin", "none", "base_app_user"];

export const callerSchema = z.object({ account: z.string(), actor: z.object({ type: z.string(), id: z.string() }) });

const ids = z.array(z.string()).nullish();

export const roleSchema = z.object({
  id: z.string(),
  name: z.string(),
  description: z.string().nullish(),
  type: z.string().nullish(),
  customFields: z.record(z.string(), z.json()).nullish(),
  scopes: z.object({ roles: ids, projects: ids }).nullish(),
});
export type WireRole = z.infer<typeof roleSchema>;

const oneSwitch = z.object({ name: z.string(), enabled: z.boolean(), projects: ids });
export const switchSchema = oneSwitch.extend({ children: z.union([z.array(oneSwitch), oneSwitch]).nullish() });

export const pathGrantSchema = z.object({ path: z.string(), access: z.string(), default: z.boolean().nullish() });

export const accessSchema = z.object({ id: z.string(), operator: z.string(), role: z.string() });
export type WireAccess = z.infer<typeof accessSchema>;

export const operatorSchema = z.object({ email: z.string().optional().catch(undefined) });

const rateLimitSchema = z.object({
  url: z.object({ path: z.string().nullish() }).nullish(),
  /** Some of the letters c, r, u and d. */
  access: z.string().nullish(),
  limit: z.object({ rate: z.string().nullish() }).nullish(),
  hitsRemaining: z.number(),
});
export type WireRateLimit = z.infer<typeof rateLimitSchema>;

export const rateLimitsSchema = z.array(z.object({ rateLimits: z.array(rateLimitSchema) }));

export const projectSchema = z.object({ id: z.string(), name: z.string() });

export const applicationSchema = z.object({
  id: z.string(),
  name: z.string(),
  defaultRole: z.string().default("base_app_user"),
});

/** The vendor's sample wraps a single application in a list. */
export const oneApplicationSchema = z.union([
  applicationSchema,
  z.tuple([applicationSchema]).transform(([one]) => one),
]);

export function isAppUserRole(role: WireRole): boolean {
  return role.type === APP_USER;
}
