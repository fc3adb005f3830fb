import { mparticle } from "../../provider";
import { failure } from "../support/fixtures";
import { onEngine } from "../support/on-engine";

test("a hundred roles take few requests, and a preview with no change takes none", async () => {
  const { emulator, stack } = await onEngine({ latencyMs: 100 });
  const hundred = () => {
    for (let n = 0; n < 100; n++)
      new mparticle.CustomRole(`role-${n}`, { name: `Role ${n}`, tasks: ["audiences:view"] });
  };
  const counted = async (operation) => {
    emulator.requests = [];
    await operation();
    expect(emulator.requests.filter(({ status }) => status === 429)).toEqual([]);
    return emulator.requests.length;
  };

  expect(await counted(() => stack.up(hundred, { parallel: 8 }))).toBeLessThanOrEqual(45);
  expect(emulator.mparticle.roles).toHaveLength(100);
  expect(await counted(() => stack.refresh())).toBeLessThanOrEqual(4);
  expect(await counted(() => stack.preview(hundred))).toBe(0);

  const saved = (await stack.state()).resources.at(-1);
  expect(Buffer.byteLength(saved.outputs.__provider)).toBeLessThan(1000);
  expect(saved.type).toBe("pulumi-nodejs:dynamic/mparticle:CustomRole");
}, 420_000);

test("get and the look-ups read what the console made, and leave it there", async () => {
  const { emulator, stack } = await onEngine();
  emulator.mparticle.addRole({ role_id: "by-hand", name: "By hand", tasks: [{ task_id: "rules:view" }] });
  const program = async () => {
    const read = mparticle.CustomRole.get("read", "by-hand");
    const made = new mparticle.CustomRole("made", { ...mparticle.templates.readOnly, name: "Viewer" });
    return {
      read: [read.name, read.tasks, mparticle.CustomRole.isInstance(read)],
      found: (await mparticle.getRole({ name: "By hand" })).roleId,
      made: mparticle.getRoleOutput({ name: made.name }).roleId,
      tasks: (await mparticle.getTasks()).tasks.length,
    };
  };
  await stack.preview(program);
  const tasks = emulator.mparticle.tasks.length;
  expect((await stack.up(program)).outputs).toEqual({
    read: ["By hand", ["rules:view"], true],
    found: "by-hand",
    made: "made",
    tasks,
  });
  expect((await stack.refresh()).changes).toEqual({});
  await stack.destroy();
  expect(emulator.mparticle.roles.map(({ role_id }) => role_id)).toEqual(["by-hand"]);

  expect(await failure(stack.preview(() => void mparticle.CustomRole.get("read", "nobody")))).toContain(
    'mParticle has no role with the id "nobody"',
  );
  const message = await failure(stack.preview(() => mparticle.getRole({ name: "By hend" })));
  expect(message).toContain('Did you mean "By hand"?');
  expect(message).not.toMatch(/^\s+at /m);
});
