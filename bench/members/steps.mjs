/**
 * What is done to each stack, in order. `expected` is what the engine must report, and `needed` is the fewest
 * requests, with two for making a role and reading it back.
 */
export const steps = {
  apply: {
    title: "first apply",
    verb: "up",
    expected: ({ roles }) => ({ create: 2 * roles + 1 }),
    needed: ({ roles, byAddress }, needs) => 2 * roles + (byAddress ? needs.directory : 0) + needs.grant,
  },
  preview: {
    title: "unchanged preview",
    verb: "preview",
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
