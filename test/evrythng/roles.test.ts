import { declare } from "../support/declaration";
import { failure, writes } from "../support/fixtures";
import { grantsOf, setUp, switchesOf } from "./program";

const kinds = [
  {
    kind: "OperatorRole",
    other: "AppUserRole",
    permissions: { globalRead: true },
    read: switchesOf,
    held: { global_read: true },
    builtIn: "admin",
  },
  {
    kind: "AppUserRole",
    other: "OperatorRole",
    permissions: [{ path: "/thngs", access: "r" }],
    read: grantsOf,
    held: ["/thngs r"],
    builtIn: "base_app_user",
  },
];

describe.each(kinds)("an $kind", ({ kind, other, permissions, read, held, builtIn }) => {
  const program = (args = {}, opts?) => ({ role: declare(`evrythng:${kind}`, { name: "Team", ...args }, opts) });

  test.each([
    { method: "POST", applied: true, drop: true },
    { method: "POST", applied: true, truncate: true },
    { method: "POST", applied: true, status: 504 },
    { method: "POST", drop: true },
    { method: "PUT", applied: true, drop: true },
    { method: "PUT", drop: true },
  ])("is made once, whole and in state after %j", async (fault) => {
    const { emulator, evrythng, stack } = await setUp();
    emulator.inject(fault);
    await stack.up(program({ permissions }));
    expect(evrythng.roles.slice(3).map((role) => [role.id, read(role)])).toEqual([[stack.id("role"), held]]);
  });

  test("is found after a lost reply even though reads lag", async () => {
    const { emulator, evrythng, stack } = await setUp({}, { readLagMs: 100 });
    stack.env.SAAS_RBAC_READ_BACK_TIMEOUT = "15";
    emulator.inject({ method: "POST", applied: true, drop: true });
    await stack.up(program({ permissions }));
    expect(evrythng.roles.slice(3).map((role) => [role.id, read(role)])).toEqual([[stack.id("role"), held]]);
  });

  test("that exists is not taken over, but the import option adopts it without a write", async () => {
    const { emulator, evrythng, stack } = await setUp();
    const { id } = evrythng[`add${kind}`]({ name: "Team", description: "By hand" });
    expect(await failure(stack.up(program()))).toContain(`{ import: "${id}" }`);
    expect(await failure(stack.up(program({ permissions }, { import: id })))).toContain("only in the program");
    await stack.up(program({ description: "By hand" }, { import: id }));
    expect([stack.id("role"), writes(emulator)]).toEqual([id, []]);
  });

  test("can neither take the name of a role of the other kind, nor import it", async () => {
    const { evrythng, stack } = await setUp();
    const { id } = evrythng[`add${other}`]({ name: "Team" });
    expect(await failure(stack.preview(program()))).toContain(`already has an ${other} called "Team"`);
    expect(await failure(stack.preview(program({}, { import: id })))).toContain(`is an evrythng.${other}`);
  });

  test.each([kind, other])("is not renamed to the name of an %s", async (holder) => {
    const { evrythng, stack } = await setUp();
    await stack.up(program());
    const { id } = evrythng[`add${holder}`]({ name: "Taken" });
    expect(await failure(stack.preview(program({ name: "Taken" })))).toContain(`"Taken" (id ${id})`);
  });

  test("cannot share its name with another that the program declares", async () => {
    const { stack } = await setUp();
    const twin = declare(`evrythng:${other}`, { name: "Team" });
    expect(await failure(stack.preview({ ...program(), twin }))).toContain('both declare a role called "Team"');
  });

  test("that is built in is known by its id, whatever its name, and is not imported", async () => {
    const { evrythng, stack } = await setUp();
    evrythng.role(builtIn).name = "Team";
    expect(await failure(stack.up(program({}, { import: builtIn })))).toContain("built in");
  });
});
