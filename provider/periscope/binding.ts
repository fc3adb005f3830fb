import type * as pulumi from "@pulumi/pulumi";
import { nameKey } from "../core/claims/claim";
import { allWrites, defineBinding, subjectProblems, userNames, userSubject } from "../core/define/binding";
import { RbacError } from "../core/errors";
import { resourceClass } from "../core/program/resource";
import type { BindingArgs, InputList } from "../core/program/types";
import { didYouMean } from "../core/wording";
import { type Periscope, vendor } from "./client";
import { noSuchRole, roleListClaim, roleListRival } from "./role-lists";
import { subjectOf } from "./users";

export interface RoleSubjectBindingArgs extends BindingArgs {
  /** A custom role's id, or a built-in role's from `getRole`. Not Everyone. */
  roleId: pulumi.Input<string>;
  /**
   * Who holds the role, as `user:<email>` or `user:<id>`.
   * @example ["user:analyst@example.com", newcomer.subject]
   */
  subjects: InputList<string>;
}

const addressOf = (subject: string) => subject.slice("user:".length);

async function noSuchUser(api: Periscope, subject: string): Promise<string> {
  const known = (await api.users.all()).map(({ email }) => subjectOf(email));
  return `the site has no ${subject}. ${didYouMean(subject, known, "Check the address.")} A periscope.User creates one.`;
}

async function unbindable(api: Periscope, roleId: string): Promise<string | undefined> {
  if (roleId === (await api.everyoneId()))
    return "roleId is the Everyone role, which every user holds. Remove this binding; periscope.EveryoneRole manages its grants.";
  return (await api.roleExists(roleId)) ? undefined : `roleId: ${noSuchRole(roleId)}`;
}

/** @internal */
export const binding = defineBinding({
  vendor,
  noun: "role",
  roleClasses: ["CustomRole"],
  subject: userSubject,
  shared: true,

  claims: ({ subjects = [] }) => subjects.map((subject) => roleListClaim(subject, "binding")),
  needs: ({ subjects = [] }) => ({ className: "User", names: subjects.map(addressOf) }),
  self: (api) => Promise.resolve(subjectOf(api.settings.actorEmail)),

  async validate(context, spec, old) {
    const { api, claims } = context;
    const problems = await subjectProblems(spec, old, async (subject) => {
      const user = await api.users.bySubject(subject);
      if (user)
        return subject === subjectOf(user.email) ? undefined : roleListRival(context, subjectOf(user.email), "binding");
      return (await claims.keeper([nameKey("User", addressOf(subject))])) ? undefined : noSuchUser(api, subject);
    });
    const reason = spec.roleId !== undefined && spec.roleId !== old?.roleId && (await unbindable(api, spec.roleId));
    return reason ? [...problems, { property: "roleId", reason }] : problems;
  },

  async roles(api) {
    const everyone = await api.everyoneId();
    return (await api.allRoles()).map(({ id }) => id).filter((id) => id !== everyone);
  },

  async list(api, roleId, fresh) {
    if (!(await api.roleExists(roleId))) return undefined;
    if (roleId === (await api.everyoneId()))
      throw new RbacError("Periscope's Everyone role cannot be bound: every user holds it.");
    return (await api.users.holdersOf(roleId, fresh)).map((user) => ({ names: userNames(user), user }));
  },

  add: ({ api }, roleId, subjects) =>
    allWrites(
      subjects.map(async (subject) => {
        const user = (await api.users.bySubject(subject)) ?? (await api.users.bySubject(subject, true));
        const given =
          user &&
          (await api.users.editRoles(user, `give role ${roleId} to ${user.email}`, (roles) => [...roles, roleId]));
        if (!given) throw new RbacError(`Periscope could not give role ${roleId}: ${await noSuchUser(api, subject)}`);
      }),
    ),

  remove: ({ api }, roleId, members) =>
    api.users.takeRole(
      roleId,
      members.map(({ user }) => user),
    ),
});

/**
 * Gives a role to users, and leaves its other holders alone unless it is `exclusive`. Its import id is the role's id.
 *
 * @example
 * new periscope.RoleSubjectBinding("viewers", { roleId: viewers.id, subjects: ["user:analyst@example.com"] });
 */
export class RoleSubjectBinding extends resourceClass<RoleSubjectBindingArgs>(binding) {}
