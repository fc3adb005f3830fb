import { z } from "zod";
import type { Context, Description, Hooks } from "../description";
import { type Problem, RbacError } from "../errors";
import { type Field, type Fields, idSchema, referring, required, set, type SpecOf, value } from "../fields";
import type { Vendor } from "../vendor";
import { quote } from "../wording";
import { definePart, type Entry } from "./part";

export const BINDING = "RoleSubjectBinding";

/** The engine prints the whole list again with each one. */
const MAX_SUBJECT_PROBLEMS = 20;

/** A holder of a role. Its `names` are subjects, such as `user:analyst@example.com` and `user:42`. */
export type Member = Pick<Entry, "names">;

type BindingFields = { roleId: Field<string> & { required: true }; subjects: Field<string[]> & { required: true } };

/** All that a vendor supplies for `RoleSubjectBinding`. */
export interface BindingDefinition<
  Api,
  M extends Member,
  Extra extends Fields,
  Spec = SpecOf<BindingFields> & SpecOf<Extra>,
> extends Hooks<Api, Spec> {
  vendor: Vendor<Api>;
  /** `role`, or the vendor's word for it. */
  noun: string;
  /** The classes whose ids `roleId` may be. */
  roleClasses: string[];
  /** Checks a subject's form, and gives its one spelling. */
  subject: z.ZodType<string>;
  extraFields?: Extra;
  /** A subject holds one role at a time. */
  single?: boolean;
  /** `add` and `remove` go through a shared document, which reads them back. */
  shared?: boolean;

  /** The ids of all the roles that can be bound. */
  roles(api: Api): Promise<string[]>;
  /** `undefined` only when the role is certainly gone. */
  list(api: Api, roleId: string, fresh: boolean): Promise<M[] | undefined>;
  add(context: Context<Api>, roleId: string, subjects: string[]): Promise<void>;
  remove(context: Context<Api>, roleId: string, members: M[], spec: Partial<Spec>): Promise<void>;
  /** The subject that the credential in use acts as, where it can be told. */
  self?(api: Api): Promise<string | undefined>;
  /** Whether removing a member would leave it in this role, so that there is nothing to do. */
  stays?(roleId: string, member: M, spec: Partial<Spec>): boolean;
  /** Throws if these members must not be removed. */
  vetRemoval?(context: Context<Api>, roleId: string, members: M[], spec: Partial<Spec>): Promise<void>;
}

/** `user:<email or id>`. An email's letter case means nothing. */
export const userSubject = z
  .string()
  .regex(/^user:\S+$/, {
    error: ({ input }) => `cannot be ${quote(String(input))}. Write "user:<email>" or "user:<id>"`,
  })
  .transform((subject) => (subject.includes("@") ? subject.toLowerCase() : subject));

export function userNames({ id, email }: { id: string; email?: string | null }): Member["names"] {
  return email ? [`user:${email.toLowerCase()}`, `user:${id}`] : [`user:${id}`];
}

/** A problem for each subject that is new to the binding and that `fault` objects to. */
export async function subjectProblems(
  spec: { subjects?: string[] },
  old: { subjects?: string[] } | undefined,
  fault: (subject: string) => Promise<string | undefined>,
): Promise<Problem[]> {
  const had = new Set(old?.subjects);
  const problems: Problem[] = [];
  for (const subject of (spec.subjects ?? []).filter((listed) => !had.has(listed))) {
    const reason = await fault(subject);
    if (reason === undefined) continue;
    if (problems.length === MAX_SUBJECT_PROBLEMS)
      return [...problems, { property: "subjects", reason: "subjects has more mistakes like these." }];
    problems.push({ property: "subjects", reason: `subjects: ${reason}` });
  }
  return problems;
}

/** Like `Promise.all`, but no write is still on its way when it fails. */
export async function allWrites(writes: Promise<unknown>[]): Promise<void> {
  const failed = (await Promise.allSettled(writes)).find((result) => result.status === "rejected");
  if (failed) throw failed.reason;
}

export function defineBinding<Api, M extends Member, Extra extends Fields = Record<never, Field>>(
  given: BindingDefinition<Api, M, Extra>,
): Description {
  const binding = given as unknown as BindingDefinition<unknown, Member, Fields, Record<string, unknown>>;
  const part = definePart({
    ...binding,
    name: BINDING,
    fields: {
      roleId: required(referring(binding.roleClasses, value(idSchema))),
      subjects: required(set(binding.subject)),
      ...binding.extraFields,
    },
    idField: "roleId",
    entriesField: "subjects",
    parents: (api) => binding.roles(api),
    read: async (api, roleId, fresh) =>
      (await binding.list(api, roleId, fresh))?.map((member): Entry => ({ ...member, grants: true })),

    async vetDrop(context, roleId, members, spec) {
      const self = await binding.self?.(context.api);
      const own = members.find(({ names }) => self !== undefined && names.includes(self));
      if (own) {
        throw new RbacError(
          `${binding.vendor.title} ${binding.noun} ${roleId} was not taken from ${own.names[0]}: that is the credential in use, and it could lock itself out.\n` +
            "Keep it listed, or make this change with another credential. To stop managing the binding, use `retainOnDelete`.",
        );
      }
      await binding.vetRemoval?.(context, roleId, members, spec);
    },

    // Granting comes first, so that a failure half-way leaves nobody without a successor.
    async write(context, roleId, { missing, drop }, spec) {
      if (missing.length > 0) await binding.add(context, roleId, missing);
      if (drop.length > 0) await binding.remove(context, roleId, drop, spec);
    },
  });
  return { ...part, shape: "binding" };
}
