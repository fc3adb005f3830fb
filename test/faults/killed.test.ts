// To the next run, a kill is a write that the vendor has and the state lacks. test/e2e/faults.test.ts kills for real.
import { belowEngine, failure, writes } from "../support/fixtures";
import { documentNames, withDocument } from "./documents";
import { vendors } from "./vendors";

/** Runs an operation, and then loses what it saved. */
async function unrecorded({ state }, operation) {
  const before = [...state];
  await operation();
  state.clear();
  for (const [name, stored] of before) state.set(name, stored);
}

describe.each(Object.keys(vendors))("%s", (name) => {
  const { program, roles, holders } = vendors[name];

  test("after a kill in a create, the next up creates no duplicate and gives the import line, which works", async () => {
    const { emulator, stack } = await belowEngine();
    const declared = program(emulator, "First");
    await unrecorded(stack, () => stack.up(declared));
    emulator.requests = [];

    const [, id] = /add \{ import: "(.+)" \}/.exec(await failure(stack.up(declared)));
    await stack.up({ ...declared, role: { ...declared.role, opts: { import: id } } });
    expect(writes(emulator)).toEqual([]);
    expect(roles(emulator)).toHaveLength(1);
    if (holders) expect(holders(emulator, roles(emulator)[0])).toHaveLength(1);
    await stack.destroy();
    expect(roles(emulator)).toEqual([]);
  });

  test("after a kill in an update or a delete, the next run converges without writing", async () => {
    const { emulator, stack } = await belowEngine();
    await stack.up(program(emulator, "First"));
    for (const [operation, left] of [
      [() => stack.up(program(emulator, "Second")), [{ description: "Second" }]],
      [stack.destroy, []],
    ] as const) {
      await unrecorded(stack, operation);
      emulator.requests = [];
      await operation();
      expect(writes(emulator)).toEqual([]);
      expect(roles(emulator)).toMatchObject(left);
    }
    expect(stack.state.size).toBe(0);
  });
});

test.each(documentNames.slice(1))("after a kill half-way through %s, the next up converges", async (name) => {
  const { stack, document } = await withDocument(name);
  await stack.up(document.program(0));
  await unrecorded(stack, () => stack.up(document.program(1)));
  await stack.up(document.program(1, 2));
  expect(document.held()).toEqual([1, 2]);
  await stack.destroy();
  expect(document.held()).toEqual([]);
});
