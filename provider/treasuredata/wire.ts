import { z } from "zod";
import { idSchema } from "../core";

export const policySchema = z.object({ id: idSchema, name: z.string(), description: z.string().nullish() });
export type WirePolicy = z.infer<typeof policySchema>;

export const groupSchema = z
  .object({
    id: idSchema.nullish(),
    taggable_name: z.string().nullish(),
    name: z.string(),
    description: z.string().nullish(),
  })
  // The spec makes the id optional. Its paths accept the tag in place of the id.
  .transform(({ id, taggable_name, ...group }) => ({ ...group, tag: taggable_name, id: id ?? taggable_name ?? "" }))
  .refine(({ id }) => id !== "", { path: ["id"] });
export type WireGroup = z.infer<typeof groupSchema>;

export const groupPoliciesSchema = z.object({ policy_ids: z.array(idSchema) });

export const columnRulesSchema = z.array(
  z.looseObject({ tags: z.array(z.string()), except: z.boolean().nullish(), masking: z.string().nullish() }),
);

const entrySchema = z.looseObject({ operation: z.string() });
export type WireEntry = z.infer<typeof entrySchema>;

export const permissionsSchema = z.record(z.string(), z.array(entrySchema).nullable());
export type WirePermissions = z.infer<typeof permissionsSchema>;

export const userPermissionsSchema = z.array(z.object({ user_id: idSchema, permissions: permissionsSchema.nullish() }));

export const membersSchema = z.array(
  z.object({ user_id: idSchema, email: z.string().nullish() }).transform(({ user_id: id, email }) => ({ id, email })),
);
export type WireMember = { id: string; email?: string | null };

export const userSchema = z.object({
  id: idSchema,
  email: z.string(),
  name: z.string().nullish(),
  administrator: z.boolean().nullish(),
  account_owner: z.boolean().nullish(),
  delegated_admin: z.boolean().nullish(),
  /** The policy groups that the user administers. */
  delegated_policy_groups: z.array(z.string()).nullish(),
  /** The policy groups that the user is a member of. */
  policy_group_tags: z.array(z.string()).nullish(),
});
export type WireUser = z.infer<typeof userSchema>;

/** The vendor's documentation shows the list both with and without a wrapper. */
export const usersSchema = z.union([
  z.object({ users: z.array(userSchema) }).transform(({ users }) => users),
  z.array(userSchema),
]);

export const databaseSchema = z.object({ id: idSchema, name: z.string() });

/** The id of a policy is a whole number. */
export const numericId = idSchema.refine(
  (id) => /^\d+$/.test(id),
  "must be a policy's id, which is a whole number. treasuredata.getPolicy({ name }) gives it",
);
