// Each vendor's people as the emulator holds them, and the fewest requests with which its API can do the work.
//
// `needs` gets the number of people and the size of each role:
//   directory  turns all addresses into ids
//   grant      gives every membership, and reads it back
//   list       reads every membership
//   revoke     takes one person's roles away, and reads that back

const pages = (count, size) => Math.ceil(count / size);
const sum = (sizes, each) => sizes.reduce((total, size) => total + each(size), 0);

export const vendors = {
  periscope: {
    roleClass: "CustomRole",
    rolesEach: 3,
    concurrency: 4,
    add: (site, email) => site.addUser({ email }).id,
    holders: (site, name) => site.members(site.role(name).id).map(({ id }) => id),
    isDirectory: (path) => path === "/api/v2/users",
    // A user's roles are written whole, so each write has a read before it. One pass over the list shows them all.
    needs: (people) => ({
      directory: pages(people, 100),
      grant: 2 * people + pages(people, 100),
      list: pages(people, 100),
      revoke: 3,
    }),
  },
  treasuredata: {
    roleClass: "Policy",
    rolesEach: 3,
    concurrency: 8,
    add: (account, email) => account.addUser({ email }).id,
    holders: (account, name) => account.policy(name).user_ids,
    isDirectory: (path) => path === "/v3/user/list",
    // The calls that take a list would replace what others have bound, so each membership is a request.
    needs: (_, sizes, rolesEach) => ({
      directory: 1,
      grant: sum(sizes, (size) => size + 1),
      list: sizes.length,
      revoke: 2 * rolesEach,
    }),
  },
  evrythng: {
    roleClass: "OperatorRole",
    rolesEach: 1,
    concurrency: 8,
    add: (account, email) => account.addOperator({ email }).operator,
    subjectOf: (id) => `operator:${id}`,
    holders(account, name) {
      const { id } = account.role(name);
      return account.accesses.filter(({ role }) => role === id).map(({ operator }) => operator);
    },
    isDirectory: (path) => path.startsWith("/operators/"),
    // A write goes to the id of an access, which only the list tells.
    needs: (people) => ({
      directory: people,
      grant: people + 2 * pages(people, 100),
      list: pages(people, 100),
      revoke: 2,
    }),
  },
  adobe: {
    roleClass: "CustomRole",
    rolesEach: 3,
    concurrency: 4,
    add: (org, email) => org.addUser({ email }).id,
    subjectOf: (id) => `user:${id}`,
    holders: (org, name) => org.role(name).subjects.map(({ subjectId }) => subjectId),
    isDirectory: (path) => path.startsWith("/v2/usermanagement/"),
    needs(people, sizes, rolesEach) {
      // Only an empty page says that a role has no more members.
      const listOf = (size) => pages(size, 100) + 1;
      return {
        directory: pages(people, 2000),
        grant: sum(sizes, (size) => pages(size, 250) + listOf(size)),
        list: sum(sizes, listOf),
        revoke: rolesEach * (1 + listOf(Math.min(...sizes))),
      };
    },
  },
};
