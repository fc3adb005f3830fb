// Access that should end, ends: a user's own roles, a policy's permissions, and objects that are found by name.
import { declare } from "../../support/declaration";
import { belowEngine, failure, writes } from "../../support/fixtures";
import { outageAfterWrite } from "../../support/memberships";

const quick = { env: { SAAS_RBAC_READ_BACK_TIMEOUT: "0.1" } };

describe("periscope.User.roleIds", () => {
  async function setUp() {
    const { emulator, stack } = await belowEngine({}, quick);
    const site = emulator.periscope;
    const [x, y, z] = ["X", "Y", "Z"].map((name) => site.addRole({ name }).id);
    const user = (args) => ({
      user: declare("periscope:User", { email: "a@example.com", firstName: "A", lastName: "B", ...args }),
    });
    const account = () => site.user(stack.id("user"));
    const held = () => account().roles.filter((id) => id !== site.everyoneId);
    const refuse = (when) =>
      emulator.inject({ when: (seen) => seen.write && when(seen.body), status: 400, times: Infinity });
    return { emulator, stack, site, user, account, held, refuse, x, y, z };
  }

  test("a refused role or name blocks no removal", async () => {
    const { stack, user, held, refuse, x, y, z } = await setUp();
    await stack.up(user({ roleIds: [x, y] }));
    refuse(({ roles, first_name }) => roles?.includes(z) || first_name === "Refused");
    await failure(stack.up(user({ roleIds: [y, z] })));
    expect(held()).toEqual([y]);
    await failure(stack.up(user({ roleIds: [], firstName: "Refused" })));
    expect(held()).toEqual([]);
  });

  test("a role that cannot be taken blocks no other, and is named", async () => {
    const { stack, user, held, refuse, x, y } = await setUp();
    await stack.up(user({ roleIds: [x, y] }));
    refuse(({ roles }) => !roles.includes(x));
    expect(await failure(stack.up(user({ roleIds: [] })))).toMatch(
      new RegExp(`user "a@example.com" keeps roleIds: ${x}$`),
    );
    expect(held()).toEqual([x]);
    expect(await failure(stack.destroy())).toMatch(new RegExp(`allowDelete[^]*keeps roleIds: ${x}$`));
  });

  test.each([true, false])("a role that was deleted is a warning with no diff (refreshed: %s)", async (refreshed) => {
    const { stack, site, user, held, x, y } = await setUp();
    await stack.up(user({ roleIds: [x, y] }));
    site.removeRole(x);
    if (refreshed) await stack.refresh();
    expect((await stack.up(user({ roleIds: [x] }))).warnings).toContain(`role ${x} is gone`);
    expect([held(), (await stack.refresh()).changes]).toEqual([[], {}]);
  });

  test("emptying the roles of a user who was deleted is a warning", async () => {
    const { stack, site, user, x } = await setUp();
    await stack.up(user({ roleIds: [x] }));
    site.removeUser(stack.id("user"));
    expect((await stack.up(user({ roleIds: [] }))).warnings).toContain("this user is gone");
  });

  test("a user whose address was changed is still managed, under the old address or the new", async () => {
    const { emulator, stack, site, user, account, held, x } = await setUp();
    await stack.up(user({ roleIds: [x] }));
    account().email = "married@example.com";
    site.addUser({ email: "a@example.com" });
    expect(await stack.refresh()).toEqual({ changes: {}, warnings: expect.stringContaining("married@example.com") });
    await stack.up(user({ roleIds: [] }));
    expect(held()).toEqual([]);
    emulator.requests = [];
    await stack.up(user({ email: "married@example.com", roleIds: [] }));
    expect(writes(emulator)).toEqual([]);
  });

  test.each([
    [true, true],
    [true, false],
    [false, true],
    [false, false],
  ])(
    "a role that a failed update gave is revoked (declared before: %s, refreshed: %s)",
    async (declared, refreshed) => {
      const { emulator, stack, user, account, held, x, y } = await setUp();
      const before = user(declared ? { roleIds: [x] } : {});
      await stack.up(before);
      if (!declared) account().roles.push(x);
      outageAfterWrite(emulator);
      await failure(stack.up(user({ roleIds: [x, y] })));
      expect(held()).toEqual([x, y]);
      emulator.clearFaults();
      if (refreshed) await stack.refresh();
      await stack.up(before);
      expect(held()).toEqual([x]);
      expect((await stack.preview(before)).changes).toEqual({});
    },
  );

  test("a binding takes back a member whose User this run creates again", async () => {
    const { stack, site, user, x } = await setUp();
    const program = {
      ...user({}),
      team: declare("periscope:RoleSubjectBinding", { roleId: x, subjects: ["user:a@example.com"] }),
    };
    await stack.up(user({}));
    await stack.up(program);
    site.removeUser(stack.id("user"));
    await stack.refresh();
    expect((await stack.preview(program)).changes).toEqual({ create: 1, update: 1 });
  });

  test("refuses an invisible character in an address", async () => {
    const { stack, user } = await setUp();
    expect(await failure(stack.preview(user({ email: "a\u200e@example.com" })))).toContain(
      "U+200E (left-to-right mark)",
    );
  });
});

describe("treasuredata.PolicyPermission", () => {
  async function setUp() {
    const { emulator, stack } = await belowEngine({ treasuredata: { unknownDatabases: "refused" } }, quick);
    const policy = emulator.treasuredata.addPolicy({ name: "Team" });
    const grant = (permissions) => ({
      grant: declare("treasuredata:PolicyPermission", { policyId: policy.id, permissions }),
    });
    const held = () =>
      Object.entries<{ operation }[]>(policy.permissions).flatMap(([type, all]) =>
        all.map(({ operation }) => `${type} ${operation}`),
      );
    return { emulator, stack, policy, grant, held };
  }
  const [view, run] = [{ operation: "view" }, { operation: "run" }];

  test("a refused grant blocks no removal, of its own type or another", async () => {
    const { stack, grant, held } = await setUp();
    await stack.up(grant({ WorkflowProject: [view], Databases: [{ operation: "manage" }] }));
    expect(await failure(stack.up(grant({ Databases: [{ operation: "query", ids: [999] }] })))).toContain(
      "Unknown databases",
    );
    expect(held()).toEqual([]);
  });

  test("a grant that cannot be taken blocks no other, and is named", async () => {
    const { emulator, stack, policy, grant, held } = await setUp();
    await stack.up(grant({ WorkflowProject: [view, run], CookieConsent: [view] }));
    const when = ({ write, body }) => write && !body.WorkflowProject.some(({ operation }) => operation === "run");
    emulator.inject({ when, status: 422, times: Infinity });
    expect(await failure(stack.destroy())).toMatch(
      new RegExp(`Not revoked:\\n  policy ${policy.id} keeps permissions: WorkflowProject run$`),
    );
    expect(held()).toEqual(["WorkflowProject run"]);
  });

  test.each([true, false])("what a failed update gave is revoked (refreshed: %s)", async (refreshed) => {
    const { emulator, stack, grant, held } = await setUp();
    await stack.up(grant({ WorkflowProject: [view] }));
    outageAfterWrite(emulator);
    await failure(stack.up(grant({ WorkflowProject: [view, run], CookieConsent: [view] })));
    expect(held()).toHaveLength(3);
    emulator.clearFaults();
    if (refreshed) await stack.refresh();
    await stack.up(grant({ WorkflowProject: [view] }));
    expect(held()).toEqual(["WorkflowProject view"]);
  });
});

test("a grant that a failed update gave to a role is revoked, though its field is no longer declared", async () => {
  const { emulator, stack } = await belowEngine({}, quick);
  const role = (args = {}) => ({ role: declare("adobe:CustomRole", { name: "Stewards", ...args }) });
  await stack.up(role());
  emulator.adobe.role("Stewards").sandboxes = ["dev"];
  emulator.adobe.options.patchGrants = "honoured";
  outageAfterWrite(emulator);
  await failure(stack.up(role({ sandboxes: ["dev", "prod"] })));
  emulator.clearFaults();
  expect((await stack.preview(role())).warnings).toContain("- sandboxes: prod");
  await stack.up(role());
  expect(emulator.adobe.role("Stewards").sandboxes).toEqual(["dev"]);
});

test.each([
  ["adobe:CustomRole", ({ adobe }) => adobe.addRole({ name: "Twin" })],
  ["periscope:CustomRole", ({ periscope }) => periscope.addRole({ name: "Twin" })],
  ["evrythng:OperatorRole", ({ evrythng }) => evrythng.addOperatorRole({ name: "Twin" })],
  ["treasuredata:Policy", ({ treasuredata }) => treasuredata.addPolicy({ name: "Twin" })],
  ["treasuredata:PolicyGroup", ({ treasuredata }) => treasuredata.addPolicyGroup({ name: "Twin" })],
])("%s does not guess between two of its name after a lost reply", async (type, make) => {
  const { emulator, stack } = await belowEngine({}, quick);
  const ids = [];
  const when = ({ write }) => write && ids.push(make(emulator).id, make(emulator).id) > 0;
  emulator.inject({ when, drop: true });
  expect(await failure(stack.up({ twin: declare(type, { name: "Twin" }) }))).toContain("may have been created");
  expect(stack.state.size).toBe(0);
  const message = await failure(stack.preview({ twin: declare(type, { name: "Twin" }) }));
  for (const id of ids) expect(message).toContain(String(id));
});
