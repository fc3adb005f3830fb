import { messageOf, type People, type Principal } from "../core";
import type { Adobe } from "./client";
import { groupMemberOf, userMemberOf } from "./subjects";

export const people: People<Adobe> = {
  roleClasses: ["CustomRole"],
  grantsField: "permissionSets",
  essentialFields: [["permissionSets"], ["sandboxes"]],
  isDear: true,
  limits: ["Adobe tells nothing of sign-ins. A holder who is not an active user is shown by id."],
  subject: /^(user:.+@|api-integration:|group:)/,
  isPerson: (subject) => subject.startsWith("user:"),

  async list({ directory }, gap, only) {
    const orNone = <T>(list: Promise<T[]>, loss: string) =>
      list.catch((error: unknown): T[] => (gap(`${loss} ${messageOf(error).replaceAll("\n", " ")}`), []));
    const users = await orNone(directory.users.get(), "Adobe's users are shown by id, and nobody through a group.");
    const needsGroups = only?.some((subject) => subject.startsWith("group:")) ?? true;
    const groups = needsGroups
      ? await orNone(directory.groups.get(), "Adobe's groups are shown by id, without their members.")
      : [];
    const groupIds = new Map(groups.map(({ id, name }) => [name, `group:${id}`]));
    return [
      ...groups.map((group): Principal => ({ names: groupMemberOf(group).names })),
      ...users.map((user): Principal => ({
        names: userMemberOf(user).names,
        email: user.email ?? undefined,
        name: [user.firstname, user.lastname].filter(Boolean).join(" ") || undefined,
        flags: user.groups?.includes("_org_admin") ? ["system administrator"] : [],
        groups: user.groups?.flatMap((name) => groupIds.get(name) ?? []),
      })),
    ];
  },
};
