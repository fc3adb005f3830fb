// A delegated admin can add almost any user to their policy groups, and then give that user the groups' policies.
import { type Delegation, listing, memoize, quote } from "../core";
import type { TreasureData } from "./client";
import type { WireGroup, WireUser } from "./wire";

/** The vendor does not say whether a user's record has a group's name or its tag. */
const isCalled = (name: string) => (group: WireGroup) => group.name === name || group.tag === name;

function remarksOn(user: WireUser, own: WireGroup[], all: WireGroup[]): string[] {
  const names = (groups: WireGroup[]) => listing(groups.map(({ name }) => quote(name)));
  const joined = own.filter((group) => user.policy_group_tags?.some((name) => isCalled(name)(group)));
  const missing = user.delegated_policy_groups?.filter((name) => !all.some(isCalled(name))) ?? [];
  return [
    own.length > 0 && `They administer the policy ${own.length > 1 ? "groups" : "group"} ${names(own)}.`,
    joined.length > 0 && `They are also a member of ${names(joined)}, so they can give themselves those policies.`,
    missing.length > 0 &&
      `Their record names ${listing(missing.map(quote))}, which matches no policy group. It may have been renamed or deleted.`,
    !user.delegated_admin && "They are not marked as a delegated admin, so Treasure Data may not let them do this.",
  ].filter((remark) => remark !== false);
}

/** Sends no request unless somebody administers a group. */
export async function readDelegations(api: TreasureData): Promise<Delegation[]> {
  const admins = (await api.users.get()).filter((user) => user.delegated_policy_groups?.length);
  const groups = admins.length > 0 ? await api.groups.get() : [];
  const policiesOf = memoize((id) => api.policyIdsOfGroup(id));
  const delegations = admins.map(async (user): Promise<Delegation> => {
    const own = groups.filter((group) => user.delegated_policy_groups?.some((name) => isCalled(name)(group)));
    const roleIds = await Promise.all(own.map(({ id }) => policiesOf(id)));
    return { subject: `user:${user.id}`, roleIds: [...new Set(roleIds.flat())], remarks: remarksOn(user, own, groups) };
  });
  return Promise.all(delegations);
}
