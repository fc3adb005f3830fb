import { createHash } from "node:crypto";
import { z } from "zod";

/** Something that a resource declares. Two claims on one key are a conflict, unless both are shared. */
export interface Claim {
  key: string;
  /** In the user's words, such as `the name "Analyst"`. */
  what: string;
  shared?: boolean;
  /** Two claims to one role do not conflict if either has an end, as when someone who has it anyway is on call. */
  membership?: { roleId?: string; timed: boolean };
}

/** Questions about what the rest of the program declares. Each answer is the label of a resource. */
export interface Claims {
  /** A resource that conflicts with this claim. */
  rival(claim: Claim): Promise<string | undefined>;
  /** A resource that claims one of these keys, so that what they stand for must stay. */
  keeper(keys: string[]): Promise<string | undefined>;
  /**
   * Waits a little for resources of this class, or of `className`, whose claims are not known yet, and names those that still may
   * make one: for each field, it is unknown or gives one of these keys.
   */
  undecided(keysByField: Record<string, string[]>, className?: string, wait?: boolean): Promise<string[]>;
  /**
   * Waits a little for the other resources that claim this key to resolve their names. Gives one that still claims it,
   * and whether that one has tried and failed.
   */
  unresolved(key: string): Promise<{ label: string; failed: boolean } | undefined>;
  /** Notes that this resource is going to remove what these keys stand for. */
  release(keys: string[]): void;
  /** A resource that planned to remove this before the query was declared. */
  releaser(key: string): string | undefined;
  /** Says what this resource's entries stand for. From then on only these keys keep them, not the names that it lists. */
  identify(keys: string[]): void;
  /** Tells those who left entries to this resource that its writes are over, and whether its state will have them all. */
  settle(recorded: boolean): void;
  /**
   * What became of an entry that was left to its keeper: the keeper's state has it, or the keeper turned out not to
   * hold it, or this run has not seen the keeper record it.
   */
  handOver(keys: string[]): Promise<"taken" | "declined" | "pending">;
  /** Called before `what` is removed. Warns if there is a sign that some of the program's claims have not arrived. */
  warnIfBlind(what: string): Promise<void>;
}

/** Whether a claim is shared, or else the membership that it is for. */
const termsSchema = z.union([z.boolean(), z.object({ role: z.string().optional(), timed: z.boolean() })]);
export type Terms = z.infer<typeof termsSchema>;

export function termsOf(vendor: string, { shared = false, membership }: Claim): Terms {
  if (!membership) return shared;
  return { role: membership.roleId && digest(vendor, membership.roleId), timed: membership.timed };
}

export function canShare(one: Terms, other: Terms | undefined): boolean {
  if (typeof one === "boolean" || typeof other !== "object") return one === true && other === true;
  return (one.timed || other.timed) && (!one.role || !other.role || one.role === other.role);
}

/** One resource's claims. It goes to a file, so its keys are digests: an argument may be a secret. */
export const claimRecordSchema = z.object({
  resource: z.string(),
  type: z.string(),
  label: z.string(),
  profile: z.string().optional(),
  /** By the digests of their keys. */
  claims: z.record(z.string(), termsSchema),
  /** The fields that are not known. */
  unknownFields: z.array(z.string()),
  /** Whether they may still become known in this run. */
  waiting: z.boolean(),
  /** By field, what stands for the ids of objects that are yet to be made. */
  placeholders: z.record(z.string(), z.array(z.string())).optional(),
  /** An input was rejected, so the program has failed. */
  failed: z.boolean().optional(),
});

export type ClaimRecord = z.infer<typeof claimRecordSchema>;

export function resourceKey({
  __type,
  __resource,
  __twin = 0,
}: {
  __type: string;
  __resource: string;
  __twin?: number;
}): string {
  return JSON.stringify([__type, __resource, __twin]);
}

/** The resource's name, from its key. */
export function nameIn(key: string): string {
  return String((JSON.parse(key) as unknown[])[1]);
}

export function digest(vendor: string, key: string): string {
  return createHash("sha256").update(`${vendor}/${key}`).digest("base64url").slice(0, 22);
}

export function digests(vendor: string, claims: Claim[]): ClaimRecord["claims"] {
  const sharedFirst = claims.toSorted((a, b) => Number(!a.shared) - Number(!b.shared));
  return Object.fromEntries(sharedFirst.map((claim) => [digest(vendor, claim.key), termsOf(vendor, claim)]));
}

export const idKey = (className: string, id: string) => `id/${className}/${id}`;
export const nameKey = (className: string, name: string) => `name/${className}/${name}`;
/** Claimed by a resource that has grants of a role in a secret argument. `role` is the role's id or its name. */
export const secretKey = (role: string, field: string) => `secret/${field}/${role}`;
export const importKey = (className: string, id: string) => `import/${className}/${id}`;
