// What `saas-rbac apply` allows its update to give.
import { z } from "zod";
import { listedEntrySchema } from "../../resource/state";

const texts = z.array(z.string());

const stepSchema = z.object({
  /** If this is set, the step must do nothing, and this is the reason. */
  refused: z.string().optional(),
  /** The plan listed the step as unknown, so it may give anything that is not denied. */
  isOpen: z.boolean().optional(),
  /** What the plan calls the object that the step creates. */
  newId: z.string().optional(),
  /** The accounts that the plan found for a binding's names. */
  listed: z.array(listedEntrySchema).optional(),
});

const roleSchema = z.object({
  /**
   * The grants that the plan found, unless the role is new. A role that has gained grants since then gets no new
   * member.
   */
  grants: texts.optional(),
  /** The holders that the plan found. A role that has gained a holder since then gets no new grant. */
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
  /** The roles, by id. A role that the run creates has the id that the plan uses for it. */
  roles: z.record(z.string(), roleSchema),
  /** By a group's id: its members as the plan shows them. A group that has another member since gets nothing new. */
  groupMembers: z.record(z.string(), texts).optional(),
});

export const approvalSchema = z.object({
  /** The creates and updates, by the resource's key. */
  writes: z.record(z.string(), stepSchema),
  deletions: z.record(z.string(), stepSchema),
  accounts: z.array(accountSchema),
});

export type Approval = z.infer<typeof approvalSchema>;
export type StepApproval = z.infer<typeof stepSchema>;
export type AccountApproval = z.infer<typeof accountSchema>;

/** This approval allows removals, and nothing else. */
export const NO_APPROVAL: Approval = { writes: {}, deletions: {}, accounts: [] };
