// Access stays in some resource's state until another resource is seen to have recorded it, or it is revoked.
import { planFor } from "../../cli/plan/planning";
import { declare, idOf, secret } from "../../support/declaration";
import { belowEngine, failure, writes } from "../../support/fixtures";
import { bindingVendors, membership, outageAfterWrite } from "../../support/memberships";

const quick = { env: { SAAS_RBAC_READ_BACK_TIMEOUT: "0.1" } };
const skipping = { continueOnError: true, skip: ["new"] };

describe.each(bindingVendors)("a renamed binding at %s", (vendor) => {
  async function setUp() {
    const { emulator, stack } = await belowEngine({}, quick);
    const site = membership(emulator, vendor);
    const bind = (...subjects) => declare(`${vendor}:RoleSubjectBinding`, { roleId: site.roleId, subjects });
    await stack.up({ old: bind(site.a, site.b) });
    return { emulator, stack, renamed: { new: bind(site.a) }, ...site };
  }

  test.each([
    ["is dropped", false],
    ["is applied", true],
  ])("stays in state while its successor is skipped, until that %s", async (_, isApplied) => {
    const { stack, renamed, held, a } = await setUp();
    expect(await failure(stack.up(renamed, skipping))).toContain(`${a} was left to ${vendor}.RoleSubjectBinding "new"`);
    expect(held()).toEqual([a]);
    await stack.up(isApplied ? renamed : {});
    expect([held(), stack.state.has("old")]).toEqual([isApplied ? [a] : [], false]);
  });

  test.each([
    ["old", "new"],
    ["new", "old"],
  ])("takes two targeted runs, for %s and then %s, with a warning and no gap", async (...order) => {
    const { stack, renamed, held, a } = await setUp();
    const warnings = [];
    for (const name of order) {
      warnings.push((await stack.up(renamed, { target: [name], continueOnError: true })).warnings);
      expect(held()).toContain(a);
    }
    expect(warnings[order.indexOf("old")]).toContain(`is outside this run's targets`);
    expect([held(), [...stack.state.keys()]]).toEqual([[a], ["new"]]);
  });

  test("is not forgotten under --target if its successor may have been skipped", async () => {
    const { stack, renamed, held } = await setUp();
    await failure(stack.up(renamed, { ...skipping, target: ["old", "new"] }));
    await stack.up({});
    expect(held()).toEqual([]);
  });
});

describe("a renamed PolicyPermission", () => {
  async function setUp() {
    const { emulator, stack } = await belowEngine({ treasuredata: { unknownDatabases: "refused" } }, quick);
    const policy = emulator.treasuredata.addPolicy({ name: "Team" });
    const grant = (...more) =>
      declare("treasuredata:PolicyPermission", {
        policyId: policy.id,
        permissions: { Databases: [{ operation: "download" }, ...more] },
      });
    await stack.up({ old: grant() });
    return { stack, grant, held: () => policy.permissions.Databases ?? [] };
  }

  test.each([
    ["skipped", [], skipping],
    ["refused", [{ operation: "query", ids: [987654] }], { continueOnError: true }],
  ])("revokes when its successor was %s and is dropped", async (_, more, flags) => {
    const { stack, grant, held } = await setUp();
    await failure(stack.up({ new: grant(...more) }, flags));
    expect(held()).toEqual([{ operation: "download" }]);
    await stack.up({});
    expect(held()).toEqual([]);
  });
});

test("a role stays in state while the resource that imports it is skipped", async () => {
  const { emulator, stack } = await belowEngine();
  const role = (opts?) => declare("periscope:CustomRole", { name: "Team" }, opts);
  await stack.up({ old: role() });
  expect(await failure(stack.up({ new: role({ import: stack.id("old") }) }, skipping))).toContain("was left to");
  expect(emulator.periscope.role("Team")).toBeDefined();
  await stack.up({});
  expect(emulator.periscope.role("Team")).toBeUndefined();
});

describe("a role that moves from periscope.User.roleIds to a binding", () => {
  async function setUp(wrap = (list) => list) {
    const { emulator, stack } = await belowEngine({}, quick);
    const site = emulator.periscope;
    const [x, y] = ["X", "Y"].map((name) => site.addRole({ name }).id);
    const user = (args = {}) =>
      declare("periscope:User", { email: "a@example.com", firstName: "A", lastName: "B", ...args });
    const bind = (subject = "user:a@example.com", roleId = x) =>
      declare("periscope:RoleSubjectBinding", { roleId, subjects: [subject] });
    await stack.up({ user: user({ roleIds: wrap([x, y]) }) });
    const account = site.user("a@example.com");
    const held = () => account.roles.filter((id) => id !== site.everyoneId);
    return { emulator, stack, user, bind, account, held, x, y };
  }

  test.each([
    ["at once", () => {}],
    ["after a refresh", ({ stack }) => stack.refresh()],
    [
      "after another edit",
      ({ stack, user, bind }) => stack.up({ user: user({ lastName: "C" }), new: bind() }, { target: ["user"] }),
    ],
    [
      "after a failed edit",
      async ({ emulator, stack, user, bind }) => {
        outageAfterWrite(emulator);
        await failure(stack.up({ user: user({ lastName: "C" }), new: bind() }, skipping));
        emulator.clearFaults();
      },
    ],
  ])("is revoked if the binding is dropped before it was applied, %s, as the plan says", async (_, meanwhile) => {
    const setting = await setUp();
    const { stack, user, bind, account, held, x, y } = setting;
    await failure(stack.up({ user: user(), new: bind() }, skipping));
    expect(held()).toEqual([x]);
    await meanwhile(setting);

    // The list is no longer declared, so this one is not ours.
    account.roles.push(y);
    const { people } = await planFor(setting, { user: user() });
    expect(people.map(({ changes: [{ rolesLost }] }) => rolesLost)).toEqual([["X"]]);
    await stack.up({ user: user() });
    expect([held(), (await stack.up({ user: user() })).changes]).toEqual([[y], {}]);
  });

  test.each(["address", "id"])("causes no change while a binding lists the user by %s", async (spelling) => {
    const { emulator, stack, user, bind, account, held, x } = await setUp();
    const program = { user: user(), new: bind(spelling === "id" ? `user:${account.id}` : undefined) };
    await stack.up(program, { target: ["user"] });
    await stack.up(program);
    emulator.requests = [];
    expect([(await stack.up(program)).changes, emulator.requests, held()]).toEqual([{}, [], [x]]);
  });

  test("causes no change while the binding has yet to learn the id of its role", async () => {
    const { stack, user, bind } = await setUp();
    const role = declare("periscope:CustomRole", { name: "Z" });
    await stack.up({ role, user: user({ roleIds: [idOf("role")] }) });
    const program = { user: user(), role, new: bind(undefined, idOf("role")) };
    await stack.up(program, { target: ["user", "role"] });
    await stack.up(program);
    expect((await stack.up(program)).changes).toEqual({});
  });

  test("is forgotten once a refresh finds it gone, so a later grant by hand stays", async () => {
    const { emulator, stack, user, bind, account, held, x } = await setUp();
    await failure(stack.up({ user: user(), new: bind() }, skipping));
    account.roles = account.roles.filter((id) => id !== x);
    await stack.refresh();
    account.roles.push(x);
    emulator.requests = [];
    await stack.up({ user: user() });
    expect([held(), writes(emulator)]).toEqual([[x], []]);
  });

  test("stays a secret in state and in messages", async () => {
    const { stack, user, bind, held, x } = await setUp(secret);
    await stack.up({ user: user(), new: bind() }, { target: ["user"] });
    expect(JSON.stringify(stack.state.get("user").printed.outputs)).not.toContain(x);
    expect((await stack.up({ user: user() })).warnings).not.toContain(x);
    expect(held()).toEqual([]);
  });
});
