import type * as pulumi from "@pulumi/pulumi";
import { allWrites, defineBinding, subjectProblems, userNames, userSubject } from "../core/define/binding";
import { RbacError } from "../core/errors";
import { resourceClass } from "../core/program/resource";
import type { BindingArgs, InputList } from "../core/program/types";
import { didYouMean } from "../core/wording";
import { type TreasureData, vendor } from "./client";
import { numericId, type WireUser } from "./wire";

export interface RoleSubjectBindingArgs extends BindingArgs {
  /** The policy's id. */
  roleId: pulumi.Input<string | number>;
  /**
   * Who holds the policy, as `user:<email>` or `user:<id>`. They must be users of the account already.
   * @example ["user:analyst@example.com"]
   */
  subjects: InputList<string>;
}

async function usersBySubject(api: TreasureData, wanted: string[]): Promise<Map<string, WireUser>> {
  const index = async (fresh: boolean) =>
    new Map((await api.users.get(fresh)).flatMap((user) => userNames(user).map((name) => [name, user] as const)));
  const users = await index(false);
  return wanted.every((subject) => users.has(subject)) ? users : index(true);
}

function noSuchUser(subject: string, users: Map<string, WireUser>): string {
  const emails = [...users.keys()].filter((name) => name.includes("@"));
  return `the account has no ${subject}. ${didYouMean(subject, emails, "Invite them in Treasure Data's console first.")}`;
}

/** @internal */
export const binding = defineBinding({
  vendor,
  noun: "policy",
  roleClasses: ["Policy"],
  subject: userSubject,

  rules: ({ roleId }) =>
    (roleId === undefined ? [] : (numericId.safeParse(roleId).error?.issues ?? [])).map(({ message }) => ({
      property: "roleId",
      reason: `roleId ${message}.`,
    })),

  async validate({ api }, spec, old) {
    const had = new Set(old?.subjects);
    const added = spec.subjects?.filter((subject) => !had.has(subject)) ?? [];
    if (added.length === 0) return [];
    const users = await usersBySubject(api, added);
    return subjectProblems(spec, old, (subject) =>
      Promise.resolve(users.has(subject) ? undefined : noSuchUser(subject, users)),
    );
  },

  async self(api) {
    const caller = await api.caller.get();
    return caller && `user:${caller.id}`;
  },

  roles: async (api) => (await api.policies.get()).map(({ id }) => id),
  list: async (api, policyId) => (await api.members(policyId))?.map((user) => ({ names: userNames(user), user })),

  async add({ api }, policyId, subjects) {
    const users = await usersBySubject(api, subjects);
    const found = subjects.map((subject) => {
      const user = users.get(subject);
      if (!user) throw new RbacError(`Treasure Data could not give policy ${policyId}: ${noSuchUser(subject, users)}`);
      return user;
    });
    await allWrites([...new Set(found)].map((user) => api.attach(policyId, user)));
  },

  remove: ({ api }, policyId, members) => allWrites(members.map(({ user }) => api.detach(policyId, user))),
});

/**
 * Attaches a policy to users, and leaves its other holders alone unless it is `exclusive`.
 * Its import id is the policy's id.
 *
 * @example
 * new treasuredata.RoleSubjectBinding("marketers", { roleId: marketers.id, subjects: ["user:analyst@example.com"] });
 */
export class RoleSubjectBinding extends resourceClass<
  RoleSubjectBindingArgs,
  { readonly roleId: pulumi.Output<string> }
>(binding) {}
