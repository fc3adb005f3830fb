// What `saas-rbac apply` allows its update to give.
import { z } from "zod";
import { listedEntrySchema } from "../../resource/state";

const texts = z.array(z.string());

const stepSchema = z.object({
  /** Why the step is to do nothing at all. */
  refused: z.string().optional(),
  /** The plan listed it as unknown, so it may give whatever is not denied. */
  isOpen: z.boolean().optional(),
  /** What the plan calls the object that the step creates. */
  newId: z.string().optional(),
  /** What the plan found a binding's names to stand for. */
  listed: z.array(listedEntrySchema).optional(),
});

const roleSchema = z.object({
  /** As the plan found them, unless the role is new. A role that has grown since gets no new member. */
  grants: texts.optional(),
  /** As the plan found them. A role that has a new holder since gets no new grant. */
  holders: texts.optional(),
  /** For a group: the roles that the plan shows it with. A group that has another role since gets no new member. */
  roleIds: texts.optional(),
  /** By member: the latest end date that is allowed, or `null` for no end. */
  ends: z.record(z.string(), z.string().nullable()),
});

const accountSchema = z.object({
  vendor: z.string(),
  tenant: z.string(),
  /** The keys of gains. */
  allowed: texts,
  denied: texts,
  /** By id. A role that the run creates has the id that the plan calls it by. */
  roles: z.record(z.string(), roleSchema),
  /** By a group's id: its members as the plan shows them. A group that has another member since gets nothing new. */
  groupMembers: z.record(z.string(), texts).optional(),
});

export const approvalSchema = z.object({
  /** By the resource's key. */
  writes: z.record(z.string(), stepSchema),
  deletions: z.record(z.string(), stepSchema),
  accounts: z.array(accountSchema),
});

export type Approval = z.infer<typeof approvalSchema>;
export type StepApproval = z.infer<typeof stepSchema>;
export type AccountApproval = z.infer<typeof accountSchema>;

/** It lets removals through, and nothing else. */
export const NO_APPROVAL: Approval = { writes: {}, deletions: {}, accounts: [] };
