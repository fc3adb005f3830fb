/**
 * What is done to each stack, in order. `expected` is what the engine must report, and `needed` is the fewest
 * requests, with two for making a role and reading it back. At 10,000 people the engine takes about a minute for
 * each, so only a step that `scales` is run beyond the first size, unless the others are asked for by name.
 */
export const steps = {
  apply: {
    title: "first apply",
    scales: true,
    verb: "up",
    expected: ({ roles }) => ({ create: 2 * roles + 1 }),
    needed: ({ roles, byAddress }, needs) => 2 * roles + (byAddress ? needs.directory : 0) + needs.grant,
  },
  preview: {
    title: "unchanged preview",
    verb: "preview",
    scales: true,
    expected: ({ roles }) => ({ same: 2 * roles + 1 }),
    needed: () => 0,
  },
  refresh: {
    title: "refresh",
    verb: "refresh",
    expected: ({ roles }) => ({ same: 2 * roles + 1 }),
    needed: ({ roles }, needs) => roles + needs.list,
  },
  leaver: {
    title: "one leaver",
    verb: "up",
    leavers: 1,
    expected: ({ roles, rolesEach }) => ({ same: 2 * roles + 1 - rolesEach, update: rolesEach }),
    needed: (_, needs) => needs.revoke,
  },
};
