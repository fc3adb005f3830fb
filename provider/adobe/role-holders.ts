// Which roles a user or a group holds. Adobe can only be asked the other way round, one role at a time.
import { BINDING, CachedRead, type Context, memoize, partKeys, weakMemoize } from "../core";
import type { Adobe, WireRole } from "./client";
import { subjectOf } from "./subjects";

const readsOf = weakMemoize((api: Adobe) =>
  memoize((roleId) => new CachedRead(async () => new Set((await api.subjects(roleId))?.map(subjectOf)))),
);

/** The roles that list this subject, which is an id, now. Callers who wait together share the reads. */
export async function rolesListing(api: Adobe, subject: string): Promise<WireRole[]> {
  const roles = await api.roles.get();
  const holders = await Promise.all(roles.map(({ id }) => readsOf(api)(id).get(true)));
  return roles.filter((_, at) => holders[at]?.has(subject));
}

/** The group list is read only if one of these roles has a group, and the program does not give it this one by name. */
export async function rolesOfGroup(
  { api, claims }: Context<Adobe>,
  name: string,
  roleIds: string[],
): Promise<string[]> {
  const holds = async (roleId: string) => {
    if (await claims.rival({ key: partKeys.entry(BINDING, roleId, `group:${name}`), what: name })) return true;
    const holders = await readsOf(api)(roleId).get();
    if (![...holders].some((subject) => subject.startsWith("group:"))) return false;
    return (await api.directory.userGroups()).some((group) => group.name === name && holders.has(`group:${group.id}`));
  };
  const held = await Promise.all(roleIds.map(holds));
  return roleIds.filter((_, at) => held[at]);
}
