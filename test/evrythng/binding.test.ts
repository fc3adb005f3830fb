import { declare, idOf } from "../support/declaration";
import { belowEngine, failure, writes } from "../support/fixtures";
import { membership } from "../support/memberships";
import { binding, setUp } from "./program";

async function withRoles(switches = {}, shared = {}) {
  const setting = await setUp(switches, shared);
  const { evrythng } = setting;
  const [auditors, viewers] = ["Auditors", "Viewers"].map((name) => evrythng.addOperatorRole({ name }).id);
  const [scanners, guests] = ["Scanners", "Guests"].map((name) => evrythng.addAppUserRole({ name }).id);
  return { ...setting, auditors, viewers, scanners, guests };
}

describe("an operator", () => {
  test.each(["hidden", "readable"])("gets the role, and falls to none, when others are %s", async (otherOperators) => {
    const { emulator, stack, auditors, analyst, access, roleOf } = await withRoles({ otherOperators });
    await stack.up(binding(auditors, [analyst]));
    expect(roleOf(analyst)).toBe(auditors);
    expect(writes(emulator)).toMatchObject([{ path: expect.stringMatching(`/${access(analyst).id}$`) }]);
    await stack.destroy();
    expect(roleOf(analyst)).toBe("none");
  });

  test("falls to fallbackRoleId, which the preview says", async () => {
    const { stack, auditors, viewers, analyst, roleOf } = await withRoles();
    await stack.up(binding(auditors, [analyst]));
    const without = binding(auditors, [], { fallbackRoleId: viewers });
    expect((await stack.preview(without)).warnings).toContain(`${analyst} will hold role ${viewers} instead`);
    await stack.up(without);
    expect(roleOf(analyst)).toBe(viewers);
  });

  test("is shown to lose the role that it had", async () => {
    const { stack, auditors, viewers, analyst, access } = await withRoles();
    access(analyst).role = viewers;
    expect((await stack.preview(binding(auditors, [analyst]))).warnings).toContain(`${analyst} will lose "Viewers"`);
  });

  test("keeps a role that it was given by hand when the binding goes", async () => {
    const { stack, auditors, viewers, analyst, access, roleOf } = await withRoles();
    await stack.up(binding(auditors, [analyst]));
    access(analyst).role = viewers;
    await stack.destroy();
    expect(roleOf(analyst)).toBe(viewers);
  });

  test("goes straight to the new role when the binding's roleId changes", async () => {
    const { emulator, stack, auditors, viewers, analyst } = await withRoles();
    await stack.up(binding(auditors, [analyst]));
    await stack.up(binding(viewers, [analyst]));
    expect(writes(emulator).map(({ body }) => body)).toEqual([{ role: auditors }, { role: viewers }]);
  });

  test("cannot be listed for two roles", async () => {
    const { stack, auditors, viewers, analyst } = await withRoles();
    const rival = declare("evrythng:RoleSubjectBinding", { roleId: viewers, subjects: [analyst] });
    const message = await failure(stack.preview({ ...binding(auditors, [analyst]), rival }));
    expect(message).toMatch(/"holders" and .*"rival" both declare .*can hold only one role/);
  });

  test("is found beyond the first page of accesses", async () => {
    const { evrythng, stack, auditors, analyst, roleOf } = await withRoles({}, { shuffle: true });
    for (let count = 0; count < 250; count++) evrythng.addOperator();
    await stack.up(binding(auditors, [analyst]));
    expect(roleOf(analyst)).toBe(auditors);
    expect((await stack.refresh()).changes).toEqual({});
  });

  test("can be held at none", async () => {
    const { stack, auditors, analyst, access, roleOf } = await withRoles();
    access(analyst).role = auditors;
    await stack.up(binding("none", [analyst]));
    await stack.destroy();
    expect([roleOf(analyst), stack.state.size]).toEqual(["none", 0]);
  });

  test("who has left the account is no obstacle to being unlisted", async () => {
    const { evrythng, stack, auditors, analyst, engineer, roleOf } = await withRoles();
    await stack.up(binding(auditors, [analyst]));
    evrythng.removeOperator(analyst.replace("operator:", ""));
    await stack.up(binding(auditors, [engineer]));
    expect(roleOf(engineer)).toBe(auditors);
  });
});

describe("an application", () => {
  test.each(["object", "array"])(
    "gets the role, and its fallback, when it reads as an %s",
    async (applicationReply) => {
      const { stack, scanners, guests, scanner, fieldService, roleOf } = await withRoles({ applicationReply });
      await stack.up(binding(scanners, [scanner], { fallbackRoleId: guests }));
      expect([scanner, fieldService].map(roleOf)).toEqual([scanners, "base_app_user"]);
      await stack.destroy();
      expect(roleOf(scanner)).toBe(guests);
    },
  );

  test("is never removed without an explicit fallback", async () => {
    const { stack, scanners, scanner, roleOf } = await withRoles();
    await stack.up(binding(scanners, [scanner]));
    expect(await failure(stack.preview(binding(scanners, [])))).toContain("Set `fallbackRoleId`");
    expect(await failure(stack.preview(binding(scanners, [], { exclusive: true })))).toContain("more access");
    expect(await failure(stack.destroy())).toContain("Set `fallbackRoleId`");
    expect(roleOf(scanner)).toBe(scanners);
    await stack.up(binding(scanners, [], { fallbackRoleId: "base_app_user" }));
    expect(roleOf(scanner)).toBe("base_app_user");
  });

  test("needs no fallback to move to another binding", async () => {
    const { stack, scanners, guests, scanner, roleOf } = await withRoles();
    await stack.up(binding(scanners, [scanner]));
    const next = declare("evrythng:RoleSubjectBinding", { roleId: guests, subjects: [scanner] });
    await stack.up({ ...binding(scanners, []), next });
    expect(roleOf(scanner)).toBe(guests);
  });
});

describe("admins", () => {
  /** The key's operator holds a custom role, and the analyst is the only admin. */
  async function withOneOtherAdmin() {
    const setting = await withRoles();
    setting.access(setting.self).role = setting.viewers;
    setting.access(setting.analyst).role = "admin";
    return setting;
  }

  test("the key's own operator is not demoted, by another role, by unlisting or by exclusive", async () => {
    const { emulator, stack, auditors, self, analyst, access } = await withRoles();
    access(analyst).role = "admin";
    expect(await failure(stack.preview(binding(auditors, [self])))).toContain("the key's own operator");
    expect(await failure(stack.up(binding("admin", [analyst], { exclusive: true })))).toContain("credential in use");
    await stack.up(binding("admin", [self]));
    expect(await failure(stack.destroy())).toContain("credential in use");
    expect(writes(emulator)).toEqual([]);
  });

  test("the last admin is not demoted, by another role or by unlisting", async () => {
    const { emulator, stack, auditors, analyst } = await withOneOtherAdmin();
    expect(await failure(stack.preview(binding(auditors, [analyst])))).toContain("last admin");
    await stack.up(binding("admin", [analyst]));
    expect(await failure(stack.preview(binding("admin", [])))).toContain("last admin");
    expect(await failure(stack.destroy())).toContain("last admin");
    expect(writes(emulator)).toEqual([]);
  });

  test("the last admin can hand over to a successor in the same binding", async () => {
    const { stack, analyst, engineer, roleOf } = await withOneOtherAdmin();
    await stack.up(binding("admin", [analyst]));
    await stack.up(binding("admin", [engineer]));
    expect([analyst, engineer].map(roleOf)).toEqual(["none", "admin"]);
  });

  test("two bindings cannot each count on the admin that the other demotes", async () => {
    const { emulator, stack, auditors, viewers, analyst, engineer, access } = await withOneOtherAdmin();
    access(engineer).role = "admin";
    const other = declare("evrythng:RoleSubjectBinding", { roleId: viewers, subjects: [engineer] });
    expect(await failure(stack.up({ ...binding(auditors, [analyst]), other }))).toContain("last admin");
    expect(writes(emulator)).toHaveLength(1);
  });
});

test.each([{ applied: true, drop: true }, { applied: true, status: 500 }, { drop: true }])(
  "every subject gets the role after %j",
  async (fault) => {
    const { emulator, stack, auditors, analyst, engineer, roleOf } = await withRoles();
    emulator.inject({ method: "PUT", ...fault });
    await stack.up(binding(auditors, [analyst, engineer]));
    expect([roleOf(analyst), roleOf(engineer), stack.id("holders")]).toEqual([auditors, auditors, auditors]);
  },
);

test("the preview explains each mistake", async () => {
  const { stack, auditors, scanners, analyst, scanner } = await withRoles();
  const mistakes = [
    [binding(auditors, ["operator:analyst@example.com"]), "see evrythng.getOperators"],
    [binding(auditors, ["user:1"]), 'Write "user:<email>", "operator:<id>"'],
    [binding(scanners, ["application:1"]), '"application:<project id>/<id>"'],
    [binding(auditors, ["operator:nobody"]), "the account has no operator:nobody"],
    [binding(auditors, [scanner]), 'cannot hold "Auditors", which is a role for an operator'],
    [binding(scanners, [analyst]), "which is a role for an application"],
    [binding(auditors, [analyst, scanner]), "Use two bindings"],
    [binding("Auditors", [analyst]), 'has no role with the id "Auditors"'],
    [binding(auditors, [analyst], { fallbackRoleId: "Viewers" }), '"Viewers" is not a role\'s id'],
    [binding(auditors, [analyst], { fallbackRoleId: auditors }), "a removed subject would keep it"],
    [binding(scanners, [scanner], { fallbackRoleId: "none" }), '"none" is not a role for an application'],
  ] as const;
  for (const [program, message] of mistakes) expect(await failure(stack.preview(program))).toContain(message);
});

test("the import option adopts holders without a write", async () => {
  const { emulator, stack, auditors, analyst, engineer, access } = await withRoles();
  access(analyst).role = auditors;
  expect(await failure(stack.up(binding(auditors, [engineer], {}, { import: auditors })))).toContain(
    "only in the program",
  );
  await stack.up(binding(auditors, [analyst], {}, { import: auditors }));
  expect([stack.id("holders"), writes(emulator)]).toEqual([auditors, []]);
});

describe("a binding whose role's id comes from another resource", () => {
  const role = (name) => declare("evrythng:OperatorRole", { name });
  const bind = (roleId, subjects, more = {}) => declare("evrythng:RoleSubjectBinding", { roleId, subjects, ...more });

  test("is refused in the preview if it lists by address an operator whom another binding lists by id", async () => {
    const { emulator, stack } = await belowEngine();
    const { roleId, a } = membership(emulator, "evrythng");
    const byAddress = bind(idOf("role"), [{ subject: "user:a@example.com", until: "2999-01-01" }]);
    const program = { byId: bind(roleId, [a]), role: role("New"), byAddress };
    expect(await failure(stack.preview(program))).toContain("can hold only one role");
  });

  test("makes no write that the preview lacked, when an exclusive binding finds one of its members", async () => {
    const { emulator, stack } = await belowEngine();
    const { roleId, a, b, grant, held } = membership(emulator, "evrythng", { addresses: true });
    const program = (name, subjects) => ({
      role: role(name),
      byAddress: bind(idOf("role"), [a]),
      team: bind(roleId, subjects, { exclusive: true }),
    });
    await stack.up(program("Old", []));
    grant(roleId, a);
    const { changes } = await stack.preview(program("Renamed", [b]));
    expect([(await stack.up(program("Renamed", [b]))).changes, held(stack.id("role"))]).toEqual([changes, []]);
  });
});
