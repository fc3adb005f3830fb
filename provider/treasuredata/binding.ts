import type * as pulumi from "@pulumi/pulumi";
import { allWrites, defineBinding, subjectProblems, userNames, userSubject } from "../core/define/binding";
import { RbacError, unlessRefused } from "../core/errors";
import { path } from "../core/http/client";
import { resourceClass } from "../core/program/resource";
import type { BindingArgs, InputList } from "../core/program/types";
import { didYouMean } from "../core/wording";
import { policyPath, type TreasureData, vendor } from "./client";
import type { WireUser } from "./wire";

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

/**
 * One pair at a time: the calls that take a list would replace what others have bound.
 * A refusal that may mean "already so" is left to the read-back to judge.
 */
function pair(
  api: TreasureData,
  method: "POST" | "DELETE",
  policyId: string,
  user: { id: string; email?: string | null },
) {
  const who = user.email ?? `user ${user.id}`;
  const action = method === "POST" ? `give policy ${policyId} to ${who}` : `take policy ${policyId} from ${who}`;
  return unlessRefused(
    api.http.call({ action, method, path: policyPath(policyId) + path`/users/${user.id}` }),
    method === "POST" ? 409 : 404,
  );
}

/** @internal */
export const binding = defineBinding({
  vendor,
  noun: "policy",
  roleClasses: ["Policy"],
  subject: userSubject,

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
    await allWrites([...new Set(found)].map((user) => pair(api, "POST", policyId, user)));
  },

  remove: ({ api }, policyId, members) => allWrites(members.map(({ user }) => pair(api, "DELETE", policyId, user))),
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
