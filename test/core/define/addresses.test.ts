// People by address, at the two vendors whose roles list only ids.
import { declare } from "../../support/declaration";
import { belowEngine, failure, writes } from "../../support/fixtures";
import { membership } from "../../support/memberships";

const isDirectory = ({ path }) => /usermanagement|\/operators\//.test(path);
const throttled = { when: isDirectory, status: 429, headers: { "retry-after": "3000" }, times: Infinity };

describe.each(["adobe", "evrythng"])("%s", (vendor) => {
  async function setting() {
    const { emulator, stack } = await belowEngine();
    const site = membership(emulator, vendor, { addresses: true });
    const bind = (subjects, args = {}) =>
      declare(`${vendor}:RoleSubjectBinding`, { roleId: site.roleId, subjects, ...args });
    const start = async (program) => {
      await stack.up(program);
      emulator.requests = [];
    };
    return { emulator, stack, bind, start, ...site };
  }

  test("binds by address, in any letter case, and keeps the id", async () => {
    const { stack, bind, held, idOf, a } = await setting();
    await stack.up({ team: bind(["user:A@Example.com"]) });
    expect(held()).toEqual([a]);
    expect(stack.state.get("team").outputs.__listed).toMatchObject([{ name: a, id: idOf(a) }]);
  });

  test("an unknown address fails the preview, and a near miss is suggested where all are known", async () => {
    const { stack, bind, addSubject } = await setting();
    const others = ["d", "e", "f", "g", "h"].map(addSubject);
    expect(await failure(stack.preview({ team: bind(["user:enginer@example.com", ...others]) }))).toContain(
      'no user:enginer@example.com. Did you mean "user:engineer@example.com"?',
    );
  });

  test("an unchanged preview, a refresh, a removal and a destroy ask the directory nothing", async () => {
    const { emulator, stack, bind, start, held, deleteAccount, a, b, c } = await setting();
    await start({ team: bind([a, b, c]) });
    expect((await stack.preview({ team: bind([a, b, c]) })).changes).toEqual({});
    deleteAccount(c);
    await stack.refresh();
    await stack.up({ team: bind([a]) });
    expect(held()).toEqual([a]);
    await stack.destroy();
    expect(held()).toEqual([]);
    expect(emulator.requests.filter(isDirectory)).toEqual([]);
  });

  test("a long Retry-After stops only the additions that need it, and gives the time", async () => {
    const { emulator, stack, bind, start, held, revoke, roleId, a, b, c } = await setting();
    await start({ team: bind([a, b]) });
    revoke(roleId, a);
    emulator.inject(throttled);
    const message = await failure(stack.up({ team: bind([a, c]) }));
    expect(message).toMatch(/a wait of 50 minutes, until \d{4}-\d\d-\d\d \d\d:\d\d UTC/);
    expect(held()).toEqual([a]);
    emulator.clearFaults();
    await stack.up({ team: bind([a, c]) });
    expect(held()).toEqual([a, c]);
  });

  test.each([false, true])("rewriting id to address and back writes nothing (exclusive: %s)", async (exclusive) => {
    const { emulator, stack, bind, start, held, idOf, a } = await setting();
    await start({ team: bind([idOf(a)], { exclusive }) });
    for (const [name, subject] of [
      ["team", a],
      ["team", idOf(a)],
      ["renamed", a],
      ["again", idOf(a)],
    ]) {
      await stack.up({ [name]: bind([subject], { exclusive }) });
      expect((await stack.refresh()).changes).toEqual({});
    }
    expect(writes(emulator)).toEqual([]);
    expect(held()).toEqual([a]);
  });

  test.each([
    ["one", "two"],
    ["two", "one"],
  ])("a move that changes the spelling writes nothing (%s first)", async (...order) => {
    const { emulator, stack, bind, start, held, idOf, a } = await setting();
    const program = (lists) => Object.fromEntries(order.map((name) => [name, bind(lists[name])]));
    await start(program({ one: [idOf(a)], two: [] }));
    await stack.up(program({ one: [], two: [a] }));
    await stack.up(program({ one: [idOf(a)], two: [] }));
    expect(writes(emulator)).toEqual([]);
    await stack.up(program({ one: [], two: [] }));
    expect(held()).toEqual([]);
  });

  test.each(["team", "other"])("an id stays while an address in %s that may be the same is not known", async (name) => {
    const { emulator, stack, bind, start, held, idOf, a } = await setting();
    await start({ team: bind([idOf(a)]) });
    emulator.inject(throttled);
    const program = { team: bind([]), [name]: bind([a]) };
    expect(await failure(stack.up(program))).toContain(`${idOf(a)} keeps role`);
    emulator.clearFaults();
    await stack.up(program);
    expect(writes(emulator)).toEqual([]);
    expect(held()).toEqual([a]);
  });

  test("someone whose address has changed is still revoked", async () => {
    const { stack, bind, start, held, readdress, a } = await setting();
    await start({ team: bind([a]) });
    readdress(a, "other");
    await stack.up({ team: bind([]) });
    expect(held()).toEqual([]);
  });

  test("a deleted account is a warning, and a new one at its address is bound after a refresh", async () => {
    const { stack, bind, start, held, deleteAccount, addSubject, a, b } = await setting();
    await start({ team: bind([a, b]) });
    deleteAccount(a);
    expect((await stack.up({ team: bind([a]) })).warnings).toContain(`${a} is gone`);
    expect(held()).toEqual([]);
    await stack.refresh();
    expect((await stack.preview({ team: bind([a]) })).changes).toEqual({});
    addSubject("a");
    await stack.refresh();
    await stack.up({ team: bind([a]) });
    expect(held()).toEqual([a]);
  });

  test("the import option adopts by address", async () => {
    const { emulator, stack, bind, grant, roleId, a } = await setting();
    grant(roleId, a);
    await stack.up({ team: { ...bind([a]), opts: { import: roleId } } });
    expect(writes(emulator)).toEqual([]);
    expect(stack.state.get("team").outputs.__listed[0].id).toBeDefined();
  });
});
