// Effective access, worked out from the emulator's state with none of the package's code.

const camel = (name) => name.replace(/_(.)/g, (_, letter) => letter.toUpperCase());

/** For each vendor: its roles as `{ id, name, grants }`, and the ids of the roles that each holder has. */
const readers = {
  mparticle: ({ roles }) => ({
    roles: roles.map(({ role_id, name, tasks }) => ({
      id: role_id,
      name,
      grants: tasks.filter(({ task_id }) => task_id !== "user:core").map(({ task_id }) => `tasks: ${task_id}`),
    })),
    holders: [],
  }),
  periscope: ({ roles, users }) => ({
    roles: roles.map(({ id, name, privileges }) => ({
      id,
      name,
      grants: privileges.flatMap(({ object_type, permissions }) =>
        permissions.map((one) => `privileges: ${object_type} ${one}`),
      ),
    })),
    holders: users.map(({ email, roles: held }) => [email, held]),
  }),
  treasuredata: ({ policies, users }) => ({
    roles: policies.map(({ id, name, permissions, column_permissions }) => ({
      id,
      name,
      grants: [
        ...Object.entries(permissions).flatMap(([type, entries]) =>
          entries.flatMap(({ operation, ids }) =>
            ids
              ? ids.split(",").map((one) => `permissions: ${type} ${operation} ids=${one}`)
              : `permissions: ${type} ${operation}`,
          ),
        ),
        ...column_permissions
          .filter(({ except }) => except)
          .map(({ tags }) => `columnPermissions: all but ${JSON.stringify(tags)}`),
      ],
    })),
    holders: users.map(({ id, email }) => [
      email,
      policies.filter(({ user_ids }) => user_ids.includes(id)).map((one) => one.id),
    ]),
  }),
  evrythng: ({ roles, accesses, operators }) => ({
    roles: roles
      .filter(({ id, type }) => !type && id !== "none")
      .map(({ id, name, permissions, customFields }) => ({
        id,
        name,
        grants: permissions
          .flatMap((parent) => [parent, ...parent.children])
          .filter(({ enabled }) => enabled)
          .flatMap(
            ({ name: key, projects }) =>
              projects?.map((one) => `permissions: ${camel(key)} ${one}`) ?? `permissions: ${camel(key)}`,
          )
          .concat(customFields?.enabledStates?.map((one) => `enabledStates: ${one}`) ?? []),
      })),
    holders: accesses.map(({ operator, role }) => [operators.find(({ id }) => id === operator).email, [role]]),
  }),
  adobe({ roles, users, groups, integrations }) {
    const heldBy = (...ids) =>
      roles.filter(({ subjects }) => subjects.some(({ subjectId }) => ids.includes(subjectId))).map(({ id }) => id);
    const groupIds = (names = []) =>
      groups.filter(({ groupName }) => names.includes(groupName)).map(({ groupId }) => String(groupId));
    return {
      roles: roles.map(({ id, name, permissionSets, sandboxes }) => ({
        id,
        name,
        grants: [
          ...permissionSets.map((one) => `permissionSets: ${one}`),
          ...sandboxes.map((one) => `sandboxes: ${one}`),
        ],
      })),
      memberships: users.flatMap(({ email, groups: names = [] }) => names.map((name) => `user:${email} ${name}`)),
      holders: [
        ...users.map((user) => [user.email, heldBy(user.id, ...groupIds(user.groups))]),
        ...groups.map(({ groupId, groupName }) => [`group:${groupName}`, heldBy(String(groupId))]),
        ...integrations.map((id) => [`api-integration:${id}`, heldBy(id)]),
      ],
    };
  },
};

export function snapshot(emulator) {
  return structuredClone(Object.entries(readers).map(([account, read]) => ({ account, ...read(emulator[account]) })));
}

const only = (these, those) => [...new Set(these)].filter((one) => !those.includes(one)).sort();
const sorted = (rows) => rows.map((row) => JSON.stringify(row)).sort();

function heldIn({ roles, holders }, who) {
  const ids = new Map(holders).get(who) ?? [];
  return roles.filter(({ id }) => ids.includes(id));
}

/** One line for each person in each account whose access differs, and one for each role that does. */
export function changesBetween(before, after) {
  const [people, roles] = [[], []];
  for (const [at, was] of before.entries()) {
    const [is, { account }] = [after[at], was];
    for (const who of new Set([...was.holders, ...is.holders].map(([name]) => name))) {
      const [had, has] = [heldIn(was, who), heldIn(is, who)];
      const namesOnlyIn = (one, other) =>
        one.filter(({ id }) => !other.some((role) => role.id === id)).map(({ name }) => name);
      const [joined, left] = [namesOnlyIn(has, had), namesOnlyIn(had, has)];
      const [old, now] = [had, has].map((some) => some.flatMap(({ grants }) => grants));
      const lists = [only(joined, left), only(left, joined), only(now, old), only(old, now)];
      if (lists.flat().length > 0) people.push([who, account, ...lists]);
    }
    for (const id of new Set([...was.roles, ...is.roles].map((role) => role.id))) {
      const [old, now] = [was, is].map((side) => side.roles.find((role) => role.id === id));
      const lists = [only(now?.grants ?? [], old?.grants ?? []), only(old?.grants ?? [], now?.grants ?? [])];
      const holders = (now ? is : was).holders.filter(([, held]) => held.includes(id)).length;
      if (old?.name !== now?.name || lists.flat().length > 0)
        roles.push([
          account,
          (now ?? old).name,
          !old ? "created" : now ? "changed" : "deleted",
          ...lists,
          account === "mparticle" ? null : holders,
        ]);
    }
  }
  return { people: sorted(people), roles: sorted(roles) };
}

/** Who joins and leaves Adobe's groups, as `+ <subject> <group>` and `- <subject> <group>`. */
export function groupChangesBetween(before, after) {
  const [had, has] = [before, after].map((state) => state.flatMap(({ memberships = [] }) => memberships));
  return [...only(has, had).map((line) => `+ ${line}`), ...only(had, has).map((line) => `- ${line}`)].sort();
}

export function groupChangesShown({ people }) {
  const lines = people.flatMap(({ who, changes }) =>
    changes.flatMap(({ groupsJoined = [], groupsLeft = [] }) => [
      ...groupsJoined.map((name) => `+ user:${who} ${name}`),
      ...groupsLeft.map((name) => `- user:${who} ${name}`),
    ]),
  );
  return lines.sort();
}

/** The same lines, from the JSON of a plan or of an audit's changes. */
export function changesShown({ people, roles }) {
  const lines = people.flatMap(({ who, changes }) =>
    changes.map(({ account, rolesGained, rolesLost, gains, loses }) => [
      who,
      account,
      rolesGained,
      rolesLost,
      gains,
      loses,
    ]),
  );
  return {
    people: sorted(lines.filter((line) => line.slice(2).flat().length > 0)),
    roles: sorted(
      roles.map(({ account, name, change, gains, loses, holderCount }) => [
        account,
        name,
        change,
        gains,
        loses,
        holderCount,
      ]),
    ),
  };
}
