import { after, declare, idOf as idOfResource, secret } from "../../support/declaration";
import { afterTest, belowEngine, failure, writes } from "../../support/fixtures";
import { bindingVendors, membership } from "../../support/memberships";

const HIRE = "user:hire@example.com";
const WAITING = `${HIRE} is waiting for an account`;

const directoryPaths = {
  periscope: /\/users$/,
  treasuredata: /\/(user\/list|access_control\/users)$/,
  evrythng: /\/operators\//,
  adobe: /usermanagement/,
};
const throttled = { status: 429, headers: { "retry-after": "3000" } };
const refusing = { status: 403 };

async function setting(vendor) {
  const { emulator, stack } = await belowEngine();
  const site = membership(emulator, vendor, { addresses: true });
  const bind = (subjects, args = {}) =>
    declare(`${vendor}:RoleSubjectBinding`, { roleId: site.roleId, subjects, allowPending: true, ...args });
  const isDirectory = ({ path }) => directoryPaths[vendor].test(path);
  const breakDirectory = (fault) => emulator.inject({ vendor, when: isDirectory, times: Infinity, ...fault });
  const upWithRefresh = async (program) => (await stack.refresh(), stack.up(program));
  const signIn = () => site.addSubject("hire");
  return { emulator, stack, bind, isDirectory, breakDirectory, upWithRefresh, signIn, ...site };
}

describe.each(bindingVendors)("%s", (vendor) => {
  test("an address with no account is a warning, leaves no diff, and is bound by the first up --refresh", async () => {
    const { emulator, stack, bind, held, idOf, signIn, upWithRefresh, a } = await setting(vendor);
    const program = { team: bind([a, HIRE]) };
    expect((await stack.preview(program)).warnings).toContain(WAITING);
    await stack.up(program);
    expect(held()).toEqual([a]);
    expect((await stack.refresh()).changes).toEqual({});

    signIn();
    emulator.requests = [];
    expect(await stack.up(program)).toEqual({ changes: {}, warnings: expect.stringContaining(WAITING) });
    expect(emulator.requests).toEqual([]);

    expect((await upWithRefresh(program)).warnings).toMatch(/^[^\n]*hire@example.com now has an account[^\n]*$/);
    expect(held()).toEqual([a, HIRE]);
    expect(stack.state.get("team").outputs.__listed[1]).toEqual({
      name: HIRE,
      id: idOf(HIRE),
      handle: vendor === "evrythng" ? expect.any(String) : undefined,
    });
    expect(await upWithRefresh(program)).toEqual({ changes: {}, warnings: "" });
  });

  test("a near miss is suggested", async () => {
    const { stack, bind } = await setting(vendor);
    expect((await stack.preview({ team: bind(["user:enginer@example.com"]) })).warnings).toContain(
      'no user:enginer@example.com. Did you mean "user:engineer@example.com"?',
    );
  });

  test("without allowPending, the error offers it", async () => {
    const { stack, bind } = await setting(vendor);
    expect(await failure(stack.preview({ team: bind([HIRE], { allowPending: undefined }) }))).toContain(
      "set `allowPending: true`",
    );
  });

  test("a role that the same run creates can be waited for", async () => {
    const { stack, bind, roleClass, signIn, upWithRefresh, held } = await setting(vendor);
    const program = {
      role: declare(`${vendor}:${roleClass}`, { name: "New" }),
      team: bind([HIRE], { roleId: idOfResource("role") }),
    };
    expect((await stack.preview(program)).warnings).toContain(WAITING);
    await stack.up(program);
    signIn();
    await upWithRefresh(program);
    expect(held(stack.id("role"))).toEqual([HIRE]);
  });

  test("an allowPending that is not known yet passes the preview", async () => {
    const { stack, bind, roleClass } = await setting(vendor);
    const role = declare(`${vendor}:${roleClass}`, { name: "New" });
    const program = { role, team: bind([HIRE], { allowPending: after("role", true) }) };
    expect((await stack.preview(program)).changes).toEqual({ create: 2 });
  });

  test("an edit of the binding binds an account that has appeared, and the preview says so", async () => {
    const { stack, bind, held, signIn, a } = await setting(vendor);
    await stack.up({ team: bind([HIRE]) });
    signIn();
    const { warnings } = await stack.preview({ team: bind([a, HIRE]) });
    expect(warnings).toContain(`${HIRE} now has an account, and gets the`);
    expect(warnings).not.toContain("changed outside Pulumi");
    await stack.up({ team: bind([a, HIRE]) });
    expect(held()).toEqual([a, HIRE]);
  });

  test("an account that appears after its until has passed gets nothing", async () => {
    const { emulator, stack, bind, signIn, upWithRefresh } = await setting(vendor);
    const until = new Date(Date.now() + 3_600_000).toISOString();
    const program = { team: bind([{ subject: HIRE, until }]) };
    await stack.up(program);
    expect((await stack.refresh()).changes).toEqual({});
    signIn();
    const now = Date.now.bind(Date);
    jest.spyOn(Date, "now").mockImplementation(() => now() + 3_600_001);
    afterTest(() => jest.restoreAllMocks());
    await upWithRefresh(program);
    expect(writes(emulator)).toEqual([]);
    expect(stack.state.get("team").outputs.__listed).toEqual([]);
  });

  test("turning allowPending off is an error until the account exists", async () => {
    const { stack, bind, held, signIn } = await setting(vendor);
    await stack.up({ team: bind([HIRE]) });
    const strict = { team: bind([HIRE], { allowPending: false }) };
    expect(await failure(stack.preview(strict))).toContain(`no ${HIRE}`);
    signIn();
    await stack.up(strict);
    expect(held()).toEqual([HIRE]);
  });

  test("a rename, a replacement and a change of role keep the address waiting", async () => {
    const { stack, bind, held, addRole, signIn, upWithRefresh, a } = await setting(vendor);
    await stack.up({ old: bind([a, HIRE]) });
    await stack.up({ team: bind([a, HIRE]) });
    await stack.up({ team: bind([a, HIRE]) }, { replace: ["team"] });
    expect(held()).toEqual([a]);
    const roleId = addRole("Other");
    await stack.up({ team: bind([a, HIRE], { roleId }) });
    signIn();
    await upWithRefresh({ team: bind([a, HIRE], { roleId }) });
    expect([held(), held(roleId)]).toEqual([[], [a, HIRE]]);
  });

  test("a rename revokes someone whose address has changed, although the new binding waits for the old address", async () => {
    const { stack, bind, held, readdress, a } = await setting(vendor);
    await stack.up({ old: bind([a]) });
    readdress(a, "married");
    expect((await stack.up({ team: bind([a]) })).warnings).toContain(`${a} is waiting`);
    expect(held()).toEqual([]);
  });

  test("an exclusive binding removes unmanaged members, and keeps someone who got the awaited role by hand", async () => {
    const { emulator, stack, bind, held, grant, roleId, signIn, upWithRefresh, a, b } = await setting(vendor);
    const program = { team: bind([a, HIRE], { exclusive: true }) };
    grant(roleId, b);
    await stack.up(program);
    expect(held()).toEqual([a]);
    grant(roleId, signIn());
    emulator.requests = [];
    expect((await upWithRefresh(program)).changes).toEqual({});
    expect(writes(emulator)).toEqual([]);
    await stack.destroy();
    expect(held()).toEqual([]);
  });

  test("removing a waiting address revokes a role that it got by hand in the meantime", async () => {
    const { stack, bind, held, grant, roleId, signIn, b } = await setting(vendor);
    await stack.up({ team: bind([HIRE]) });
    grant(roleId, signIn());
    grant(roleId, b);
    await stack.up({ team: bind([]) });
    expect(held()).toEqual([b]);
  });

  test("the import option adopts a binding that has a waiting address", async () => {
    const { stack, bind, held, grant, roleId, signIn, upWithRefresh, a } = await setting(vendor);
    grant(roleId, a);
    await stack.up({ team: { ...bind([a, HIRE]), opts: { import: roleId } } });
    signIn();
    await upWithRefresh({ team: bind([a, HIRE]) });
    expect(held()).toEqual([a, HIRE]);
  });

  test("no warning names a secret address, or the one that was perhaps meant", async () => {
    const { stack, bind, signIn, upWithRefresh, held } = await setting(vendor);
    const program = { team: bind(secret([HIRE, "user:enginer@example.com"])) };
    const first = await stack.up(program);
    signIn();
    const second = await upWithRefresh(program);
    expect(first.warnings).toContain("is waiting for an account");
    expect(first.warnings + second.warnings).not.toMatch(/hire|engine/);
    expect(held()).toEqual([HIRE]);
  });

  test.each([throttled, refusing])(
    "a directory that answers $status does not make a new address wait",
    async (fault) => {
      const { stack, bind, breakDirectory } = await setting(vendor);
      breakDirectory(fault);
      const error = await stack.up({ team: bind([HIRE]) }).catch((thrown) => thrown);
      expect(error).toBeInstanceOf(Error);
      expect(error.message + error.warnings).not.toMatch(/waiting for an account|has no user/);
      expect(stack.state.size).toBe(0);
    },
  );
});

describe.each(["adobe", "evrythng"])("%s, whose roles list only ids", (vendor) => {
  test.each([throttled, refusing])(
    "while the directory answers $status, an address keeps waiting and others are still revoked",
    async (fault) => {
      const { emulator, stack, bind, held, idOf, breakDirectory, signIn, upWithRefresh, a, b } = await setting(vendor);
      await stack.up({ team: bind([a, idOf(b), HIRE]) });
      signIn();
      breakDirectory(fault);
      expect(await stack.refresh()).toEqual({
        changes: {},
        warnings: expect.stringContaining(`${HIRE} could not be looked up`),
      });
      await stack.up({ team: bind([HIRE]) });
      expect(held()).toEqual([]);
      emulator.clearFaults();
      await upWithRefresh({ team: bind([HIRE]) });
      expect(held()).toEqual([HIRE]);
    },
  );

  test("an exclusive binding keeps an unmanaged member who may be the waiting person while the directory is throttled", async () => {
    const { stack, bind, held, grant, roleId, breakDirectory, signIn, upWithRefresh } = await setting(vendor);
    const program = { team: bind([HIRE], { exclusive: true }) };
    await stack.up(program);
    grant(roleId, signIn());
    breakDirectory(throttled);
    expect(await failure(upWithRefresh(program))).toContain("were not revoked");
    expect(held()).toEqual([HIRE]);
  });

  test("removing a waiting address asks the directory only if the role has a holder who may be that person", async () => {
    const { emulator, stack, bind, held, grant, roleId, breakDirectory, signIn, a } = await setting(vendor);
    await stack.up({ team: bind([a, HIRE, "user:other@example.com"]) });
    breakDirectory(throttled);
    await stack.up({ team: bind([a, HIRE]) });
    grant(roleId, signIn());
    expect(await failure(stack.destroy())).toContain("whether it now holds the role is unknown");
    expect(held()).toEqual([HIRE]);
    emulator.clearFaults();
    await stack.destroy();
    expect(held()).toEqual([]);
  });
});

test.each([
  ["treasuredata", "user:999999"],
  ["treasuredata", "user:hire@example"],
  ["evrythng", "operator:UGByEXMEq9QBE8aRaYNeYnkb"],
  ["adobe", "group:Not yet"],
])("at %s, %s is not a whole address and cannot wait", async (vendor, subject) => {
  const { stack, bind } = await setting(vendor);
  expect(await failure(stack.preview({ team: bind([subject]) }))).toContain(`no ${subject}`);
});

test("an EVRYTHNG operator whose address is refused may be the person, so the address does not wait", async () => {
  const { emulator, stack, bind, idOf, signIn } = await setting("evrythng");
  const path = `/operators/${idOf(signIn()).slice("operator:".length)}`;
  emulator.inject({ path, status: 403, times: Infinity });
  expect(await failure(stack.preview({ team: bind([HIRE]) }))).toContain("does not show the address of operator:");
});

test("a periscope.User for a waiting address is bound in the same run, with no refresh", async () => {
  const { stack, bind, held } = await setting("periscope");
  await stack.up({ team: bind([HIRE]) });
  const user = declare("periscope:User", { email: "hire@example.com", firstName: "New", lastName: "Hire" });
  await stack.up({ user, team: bind([after("user", HIRE)]) });
  expect(held()).toEqual([HIRE]);
});

test("the preview warns when someone starts to wait for powerful access", async () => {
  const { emulator, stack, bind } = await setting("periscope");
  const { warnings } = await stack.preview({ team: bind([HIRE], { roleId: emulator.periscope.adminId }) });
  expect(warnings).toContain(`powerful access:\n  the role "Admin" for ${HIRE} (once the account exists)`);
});
