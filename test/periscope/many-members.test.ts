// Many users' role lists are read back with one pass over the user list.
import { vendor } from "../../provider/periscope/client";
import { fastStack, quickSession } from "../support/fast-stack";
import { belowEngine, failure, writes } from "../support/fixtures";
import { addUsers, binding, rolesOf, userPages } from "./site";

const patient = { SAAS_RBAC_READ_BACK_TIMEOUT: "30", SAAS_RBAC_REQUEST_TIMEOUT: "60" };
const emailsOf = (users) => users.map(({ email }) => email);
const readsById = ({ requests }) => requests.filter(({ method, path }) => method === "GET" && /users\/./.test(path));

/** On a busy machine, a write that is late may miss the shared pass and get a read-back of its own. */
function expectReadBackTogether(emulator, count) {
  const firstRequests = new Map(emulator.requests.toReversed().map(({ path, method }) => [path, method]));
  expect(writes(emulator).map(({ path }) => firstRequests.get(path))).toEqual(Array(count).fill("GET"));
  expect(readsById(emulator).length + userPages(emulator).length).toBeLessThan(1.5 * count);
}

async function withStaff(count, options = {}, env = {}) {
  const { emulator, stack } = await belowEngine(options, { env });
  const staff = addUsers(emulator.periscope, count);
  const holders = (roleId) => emailsOf(emulator.periscope.members(roleId)).sort();
  const afterWriting = () => writes(emulator).length > 0;
  return { emulator, stack, staff, emails: emailsOf(staff).sort(), holders, afterWriting };
}

test("1,000 people with three roles each take at most 2.2 requests for each membership, and one leaver 15", async () => {
  const { emulator, stack, staff, holders } = await withStaff(1000, {}, patient);
  const teams = Array.from({ length: 20 }, (_, team) => ({
    id: emulator.periscope.addRole({ name: `Team ${team}` }).id,
    members: staff.filter((_, at) => [0, 6, 12].some((step) => (at + step) % 20 === team)),
  }));
  const programOf = (some, leaver?) =>
    Object.fromEntries(
      some.map(({ id, members }) => [id, binding(id, emailsOf(members.filter((member) => member !== leaver)))]),
    );

  // Five bindings at a time share no person, so no two memberships share a write.
  for (const count of [5, 10, 15, 20]) await stack.up(programOf(teams.slice(0, count)));
  for (const { id, members } of teams) expect(holders(id)).toEqual(emailsOf(members).sort());
  expect(writes(emulator)).toHaveLength(3000);
  expect(emulator.requests.length).toBeLessThanOrEqual(2.2 * 3000);

  emulator.requests = [];
  await stack.up(programOf(teams, staff[0]));
  expect(rolesOf(emulator.periscope, staff[0].email)).toEqual([]);
  // The roles, eleven pages of users, and one read, write and read-back.
  expect(emulator.requests).toHaveLength(15);
}, 600_000);

test("each user is read by id before their write and read back from the list, both to give a role and to take it", async () => {
  const { emulator, stack, emails, holders } = await withStaff(20);
  await stack.up({ reading: binding("role-read", emails) });
  expect(holders("role-read")).toEqual(emails);
  expectReadBackTogether(emulator, 20);
  emulator.requests = [];
  await stack.destroy();
  expect(holders("role-read")).toEqual([]);
  expectReadBackTogether(emulator, 20);
});

test("a removal that Periscope accepts and ignores fails for that user alone", async () => {
  const { emulator, stack, staff, emails, holders } = await withStaff(20);
  await stack.up({ reading: binding("role-read", emails) });
  emulator.inject({ method: "PUT", path: `/${staff[7].id}`, status: 200, body: {}, times: Infinity });
  expect(await failure(stack.destroy())).toMatch(/from staff7@example.com was accepted, but .* does not show it/);
  expect(holders("role-read")).toEqual([staff[7].email]);
  emulator.clearFaults();
  await stack.destroy();
  expect(holders("role-read")).toEqual([]);
});

test.each([true, false])("writes whose replies are lost take effect once (applied: %s)", async (applied) => {
  const { emulator, stack, emails, holders } = await withStaff(20);
  emulator.inject({ method: "PUT", applied, drop: true, skip: 3, times: 5 });
  await stack.up({ reading: binding("role-read", emails) });
  expect(holders("role-read")).toEqual(emails);
  expect(writes(emulator)).toHaveLength(applied ? 20 : 25);
});

test.each([
  ["fails", { status: 500 }],
  ["leaves everybody out", { status: 200, body: { users: [] } }],
])("when the list %s, each user is read back by id", async (_, effect) => {
  const { emulator, stack, emails, holders, afterWriting } = await withStaff(20);
  emulator.inject({ path: "/users", when: afterWriting, ...effect, times: Infinity });
  await stack.up({ reading: binding("role-read", emails) });
  expect(holders("role-read")).toEqual(emails);
  expect([writes(emulator).length, readsById(emulator).length]).toEqual([20, 40]);
});

test("two runs that give the same users different roles lose nothing while reads lag", async () => {
  const { emulator, stack, emails, holders } = await withStaff(20, { readLagMs: 500 }, patient);
  const other = fastStack(emulator, { env: stack.env });
  await Promise.all([
    stack.up({ reading: binding("role-read", emails) }),
    other.up({ analysts: binding("role-analyst", emails.toReversed()) }),
  ]);
  expect(holders("role-read")).toEqual(emails);
  expect(holders("role-analyst")).toEqual(expect.arrayContaining(emails));
  expect(writes(emulator)).toHaveLength(40);
});

test("the rest of the run sees what the pass showed", async () => {
  const { emulator, stack, staff, emails } = await withStaff(20);
  const { users } = quickSession({ ...emulator.env, ...stack.env }).connect(vendor).api;
  expect(await users.holdersOf("role-read", false)).toEqual([]);
  await Promise.all(staff.map((one) => users.editRoles(one, "give a role", (roles) => [...roles, "role-read"])));
  expect(emailsOf(await users.holdersOf("role-read", false)).sort()).toEqual(emails);
  expectReadBackTogether(emulator, 20);
});
