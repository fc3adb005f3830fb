import { failure, writes } from "../support/fixtures";
import { ANALYST, binding, ENGINEER, holdersOf, withPolicy } from "./account";

const MARKETER = "marketer@example.com";

test.each([{}, { userList: "bare" }, { repeatedMembership: "refused" }])(
  "users are attached and detached in single pairs, and other holders stay, when the account has %j",
  async (switches) => {
    const { emulator, stack, id } = await withPolicy(switches, { user_ids: [104] });
    await stack.up({ members: binding(Number(id), ["Analyst@Example.com", 102, 103]) });
    expect(holdersOf(emulator.treasuredata, id)).toEqual([ANALYST, ENGINEER, MARKETER]);
    expect((await stack.refresh()).changes).toEqual({});

    await stack.up({ members: binding(id, [ANALYST]) });
    expect(holdersOf(emulator.treasuredata, id)).toEqual([ANALYST, MARKETER]);
    await stack.destroy();
    expect(holdersOf(emulator.treasuredata, id)).toEqual([MARKETER]);
    const pairs = ["DELETE 102", "DELETE 103", "POST 102", "POST 103"];
    const sent = writes(emulator).map(({ method, path }) => `${method} ${path.split(`/policies/${id}/users/`)[1]}`);
    expect(sent.sort()).toEqual(pairs);
  },
);

test.each(["accepted", "refused"])(
  "somebody else making the same change is no error (%s)",
  async (repeatedMembership) => {
    const { emulator, stack, held, id } = await withPolicy({ repeatedMembership });
    emulator.inject({ method: "POST", run: () => void (held.user_ids = [102]) });
    emulator.inject({ method: "DELETE", run: () => void (held.user_ids = []) });
    expect((await stack.up({ members: binding(id, [ANALYST]) })).changes).toEqual({ create: 1 });
    expect((await stack.destroy()).changes).toEqual({ delete: 1 });
  },
);

test("a refusal that only looks like 'already so' is caught by the read-back", async () => {
  const { emulator, stack, id } = await withPolicy();
  await stack.up({ members: binding(id, [ANALYST]) });
  emulator.inject({ method: "DELETE", status: 404 });
  expect(await failure(stack.destroy())).toContain(`not wanted: subjects: user:${ANALYST}`);
  expect(stack.state.size).toBe(1);
});

test.each([true, false])("a lost reply still ends with the user attached (applied: %s)", async (applied) => {
  const { emulator, stack, id } = await withPolicy();
  emulator.inject({ method: "POST", applied, drop: true });
  await stack.up({ members: binding(id, [ANALYST]) });
  expect(holdersOf(emulator.treasuredata, id)).toEqual([ANALYST]);
  expect(writes(emulator)).toHaveLength(applied ? 1 : 2);
});

test.each([
  [binding(1002, ["analist@example.com"]), 'Did you mean "user:analyst@example.com"?'],
  [binding(1002, ["somebody-new@elsewhere.example"]), "Invite them in Treasure Data's console first."],
  [binding("By hand", [ANALYST]), "roleId must be a policy's id, which is a whole number. treasuredata.getPolicy"],
  [binding(77, [ANALYST]), 'Treasure Data has no policy with the id "77".'],
  [
    binding(1001, [ANALYST], { exclusive: true }),
    "not taken from user:admin@example.com: that is the credential in use",
  ],
])("a mistake fails in preview and names the fix (%#)", async (mistake, advice) => {
  const { stack } = await withPolicy();
  expect(await failure(stack.preview({ mistake }))).toContain(advice);
});

test("a holder who was deleted elsewhere blocks neither refresh nor destroy", async () => {
  const { emulator, stack, id } = await withPolicy();
  await stack.up({ members: binding(id, [ANALYST, ENGINEER]) });
  emulator.treasuredata.removeUser(102);
  expect((await stack.refresh()).warnings).toContain(`user:${ANALYST} is gone`);
  await stack.destroy();
  expect(holdersOf(emulator.treasuredata, id)).toEqual([]);
});

test("many bindings read the account's users once", async () => {
  const { emulator, stack, id } = await withPolicy();
  const staff = Array.from({ length: 30 }, (_, at) =>
    emulator.treasuredata.addUser({ email: `staff${at}@example.com` }),
  );
  await stack.up(Object.fromEntries(staff.map(({ email }) => [email, binding(id, [email])])));
  expect(holdersOf(emulator.treasuredata, id)).toHaveLength(30);
  expect(emulator.requests.filter(({ path }) => path === "/v3/user/list")).toHaveLength(1);
});

test("the import option adopts holders without a write", async () => {
  const { emulator, stack, id } = await withPolicy({}, { user_ids: [102, 103] });
  await stack.up({ members: binding(id, [ANALYST], {}, { import: id }) });
  expect(stack.id("members")).toBe(id);
  expect(writes(emulator)).toEqual([]);
});
