// How a binding's subjects are tied to Adobe's users and groups.
import { bareOf, type Directory, type Member, messageOf, weakMemoize } from "../core";
import type { Adobe } from "./client";
import type { DirectoryUser } from "./directory";
import { groupMemberOf, isId, memberOf, userMemberOf } from "./subjects";

/** One list serves every binding. */
const asMembers = weakMemoize((users: DirectoryUser[]) => users.map(userMemberOf));

const isGroup = (subject: string) => subject.startsWith("group:");

async function accountsWith({ directory }: Adobe, names: string[]): Promise<Member[]> {
  if (names.some(isGroup)) return (await directory.groups.get()).map(groupMemberOf);
  return asMembers(await directory.usersWith(names.map(bareOf)));
}

/** Only the whole list tells whether an account lives on under another address, which matters if this one has a new owner. */
async function exists(api: Adobe, { id, names: [name] }: Member): Promise<boolean> {
  const accounts = await accountsWith(api, [name]);
  const has = (members: Member[]) => members.some((member) => member.id === id);
  if (has(accounts) || isGroup(id) || !accounts.some(({ names }) => names.includes(name))) return has(accounts);
  return has(asMembers(await api.directory.users.get()));
}

/** A name that two accounts have would stand for neither. */
async function named(api: Adobe, ids: string[]): Promise<Member[]> {
  const { directory, toolkit } = api;
  const lists = {
    user: async () => asMembers(await directory.users.get()),
    group: async () => (await directory.groups.get()).map(groupMemberOf),
  };
  const needed = Object.entries(lists).filter(([kind]) => ids.some((id) => id.startsWith(`${kind}:`)));
  const members = needed.map(([kind, list]) =>
    list().catch((error: unknown) => {
      toolkit.warn(`Adobe's ${kind}s are written by id. ${messageOf(error).replaceAll("\n", " ")}`);
      return [];
    }),
  );
  const byName = new Map<string, Member | undefined>();
  for (const member of (await Promise.all(members)).flat())
    byName.set(member.names[0], byName.has(member.names[0]) ? undefined : member);
  return [...byName.values()].filter((member) => member !== undefined);
}

export const directory: Directory<Adobe> = {
  isId,
  // Adobe cannot be asked for an id, so each is taken to exist.
  accounts: async ({ api }, subjects) => (subjects.every(isId) ? subjects.map(memberOf) : accountsWith(api, subjects)),
  standing: (api, roleId = "", member) =>
    Promise.resolve({ member, holds: api.listedWhole.has(roleId) ? false : undefined }),
  unknown: (subject, suggestion) =>
    `Adobe has no ${subject}. ${suggestion ?? "Users and user groups are added in the Admin Console."}`,
  hidden: { kindOf: (subject) => /^(user|group):/.exec(subject)?.[1], exists, named },
};
