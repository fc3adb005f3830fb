import type * as pulumi from "@pulumi/pulumi";
import { defineBinding, type Member } from "../core/define/binding";
import { resourceClass } from "../core/program/resource";
import type { BindingArgs, InputList } from "../core/program/types";
import { listing } from "../core/wording";
import { vendor } from "./client";
import { isKnownKind, ownSubject, patchSubjects, subjectOf, subjectSchema } from "./subjects";

export interface RoleSubjectBindingArgs extends BindingArgs {
  /** A custom role's id, or a system role's from `getRole`. */
  roleId: pulumi.Input<string>;
  /**
   * Who holds the role: `user:<IMS id>` (see `getUser`), `api-integration:<technical account id>` or `group:<id>`.
   * @example ["user:ABC123@AdobeID", "group:1234"]
   */
  subjects: InputList<string>;
}

/** @internal */
export const binding = defineBinding({
  vendor,
  noun: "role",
  roleClasses: ["CustomRole"],
  subject: subjectSchema,

  self: (api) => Promise.resolve(ownSubject(api)),
  roles: async (api) => (await api.roles.get()).map(({ id }) => id),
  async list(api, roleId) {
    const subjects = (await api.subjects(roleId))?.map(subjectOf);
    const others = subjects?.filter((subject) => !isKnownKind(subject)) ?? [];
    if (others.length > 0)
      api.toolkit.warn(
        `Adobe role ${roleId} has members of a kind that no binding can list or remove: ${listing(others)}.`,
      );
    return subjects?.filter(isKnownKind).map((subject): Member => ({ names: [subject] }));
  },
  add: ({ api }, roleId, subjects) => patchSubjects(api, roleId, "add", subjects),
  remove: ({ api }, roleId, members) =>
    patchSubjects(
      api,
      roleId,
      "remove",
      members.map(({ names }) => names[0]),
    ),
});

/**
 * Gives a role to users, API credentials and groups, and leaves its other holders alone unless it is `exclusive`.
 * Its import id is the role's id.
 *
 * @example
 * new adobe.RoleSubjectBinding("stewards", { roleId: stewards.id, subjects: ["user:ABC123@AdobeID"] });
 */
export class RoleSubjectBinding extends resourceClass<RoleSubjectBindingArgs>(binding) {}
