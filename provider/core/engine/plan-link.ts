// What the provider tells `saas-rbac plan` and `saas-rbac apply` while they run Pulumi.
import { z } from "zod";
import type { Effect } from "../resource/effect";
import { listedEntrySchema } from "../resource/state";

const texts = z.array(z.string());
const names = z.tuple([z.string()], z.string());
const facts = z.array(z.object({ field: z.string(), grant: texts.optional(), text: z.string() }));
const holder = z.object({ id: z.string(), names });
const optionalText = z.string().optional();

const effectSchema: z.ZodType<Effect> = z.object({
  id: optionalText,
  isNew: z.boolean().optional(),
  name: optionalText,
  grantsBefore: texts,
  gained: facts,
  lost: facts,
  impliedLost: facts,
  given: z.array(holder),
  startsWaiting: z.array(z.object({ name: z.string(), nearMiss: optionalText })).optional(),
  released: z.array(holder.extend({ grants: facts, successor: optionalText, claimKeys: texts, keeper: optionalText })),
  listed: z.array(listedEntrySchema).optional(),
  claimKeys: texts.optional(),
  unknownFields: texts,
  refusals: texts,
});

export const reportSchema = z.object({
  /** The resource's key. */
  resource: z.string(),
  op: z.enum(["check", "refresh", "create", "update"]),
  profile: optionalText,
  effect: effectSchema.optional(),
  /** Why the whole step would be refused. */
  refused: optionalText,
  /** Why the vendor could not be read. */
  unreadable: optionalText,
  /** The entries that the program lists although their end date has passed. */
  ended: z.array(z.object({ name: z.string(), until: z.string() })).optional(),
});

export type Report = z.infer<typeof reportSchema>;

export interface PlanLink {
  /**
   * With either command, a refusal or a failed read stops only its own step. With `apply`, so does a mistake that the
   * vendor's catalogues show, since a failed check would hold up every removal in the stack.
   */
  command: "plan" | "apply";
  report(report: Report): void;
}
