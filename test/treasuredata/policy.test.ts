import { belowEngine, failure, writes } from "../support/fixtures";
import { ANALYST, holdersOf, policy, withPolicy } from "./account";

const rules = [
  { tags: ["pii", "finance"], except: true },
  { tags: ["email"], masking: "hash" },
];

test.each(["empty", "null", "absent"] as const)(
  "a policy is made, renamed in place and cleared, where a blank description is %s",
  async (blankDescription) => {
    const { emulator, stack } = await belowEngine({ shuffle: true, treasuredata: { blankDescription } });
    await stack.up({ marketers: policy({ description: "Builds segments", columnPermissions: rules }) });
    const held = emulator.treasuredata.policy("Marketers");
    expect(held.description).toBe("Builds segments");
    expect(held.column_permissions).toEqual([{ tags: ["finance", "pii"], except: true }, rules[1]]);
    expect((await stack.refresh()).changes).toEqual({});

    await stack.up({ marketers: policy({ name: "Growth 🚀", description: "" }) });
    expect(held).toMatchObject({ name: "Growth 🚀", description: "", column_permissions: [{ tags: [] }] });
    expect((await stack.refresh()).changes).toEqual({});
  },
);

test("the order of rules and tags, and spelled-out defaults, are no change", async () => {
  const { stack } = await belowEngine();
  await stack.up({ marketers: policy({ columnPermissions: rules }) });
  const columnPermissions = [
    { ...rules[1], except: false },
    { tags: ["finance", "pii", "pii"], except: true },
  ];
  expect((await stack.preview({ marketers: policy({ columnPermissions }) })).changes).toEqual({});
});

test('a rule without tags is a rule: "no column" and "every column" differ', async () => {
  const { emulator, stack } = await belowEngine();
  for (const rule of [{ tags: [], except: true }, { tags: [] }]) {
    await stack.up({ marketers: policy({ columnPermissions: [rule] }) });
    expect(emulator.treasuredata.policy("Marketers").column_permissions).toEqual([rule]);
  }
});

test("column rules that were never declared are neither read nor written", async () => {
  const { emulator, stack } = await belowEngine();
  emulator.inject({ path: "/column_permissions", status: 403, times: Infinity });
  await stack.up({ marketers: policy() });
  await stack.up({ marketers: policy({ name: "Growth" }) });
  await stack.refresh();
  await stack.destroy();
  expect(emulator.requests.filter(({ path }) => path.endsWith("/column_permissions"))).toEqual([]);
});

test.each([
  [{ name: "x".repeat(256) }, "name is over the 255 characters that Treasure Data allows. Shorten it."],
  [{ columnPermissions: [{ tags: ["pii"], masking: "hashed" }] }, 'masking cannot be "hashed". Did you mean "hash"?'],
  [{ columnPermissions: [{ tag: ["pii"] }] }, 'Did you mean "tags"?'],
  [{ columnPermissions: { tags: ["pii"] } }, "columnPermissions must be a list, not an object."],
])("a mistake fails in preview and names the fix (%#)", async (args, advice) => {
  const { stack } = await belowEngine();
  expect(await failure(stack.preview({ marketers: policy(args) }))).toContain(advice);
});

describe.each(["refused", "allowed"] as const)("where a second policy of one name is %s", (duplicateNames) => {
  test("a name that exists fails before any write, and offers the import line", async () => {
    const { emulator, stack, id } = await withPolicy({ duplicateNames });
    expect(await failure(stack.up({ twin: policy({ name: "By hand" }) }))).toContain(`{ import: "${id}" }`);
    expect(writes(emulator)).toEqual([]);
  });

  test.each([true, false])("a lost reply makes one policy, which is in state (applied: %s)", async (applied) => {
    const { emulator, stack } = await belowEngine({ treasuredata: { duplicateNames } });
    emulator.inject({ method: "POST", applied, drop: true });
    await stack.up({ marketers: policy({ columnPermissions: [rules[1]] }) });
    expect(emulator.treasuredata.policies.slice(1)).toMatchObject([
      { id: Number(stack.id("marketers")), column_permissions: [rules[1]] },
    ]);
  });
});

test("a policy whose column rules were refused stays in state, and the next run finishes it", async () => {
  const { emulator, stack } = await belowEngine();
  const marketers = policy({ columnPermissions: [rules[1]] });
  emulator.inject({ method: "PATCH", status: 422, body: { message: "Unknown tag" } });
  expect(await failure(stack.up({ marketers }))).toContain("Unknown tag (422)");
  await stack.up({ marketers });
  expect(emulator.treasuredata.policies.slice(1)).toMatchObject([{ column_permissions: [rules[1]] }]);
});

test("the import option adopts a policy that matches, without a write", async () => {
  const { emulator, stack, id } = await withPolicy({}, { column_permissions: [{ tags: ["pii"], except: null }] });
  const adopted = (columnPermissions) => ({ adopted: policy({ name: "By hand", columnPermissions }, { import: id }) });
  expect(await failure(stack.preview(adopted([])))).toContain('only in Treasure Data: columnPermissions: only ["pii"]');
  await stack.up(adopted([{ tags: ["pii"] }]));
  expect(stack.id("adopted")).toBe(id);
  expect(writes(emulator)).toEqual([]);
});

describe.each(["detaches", "refused"] as const)("where deleting a held policy is %s", (deleteHeldPolicy) => {
  test("it goes only with forceDestroy", async () => {
    const { emulator, stack } = await belowEngine({ treasuredata: { deleteHeldPolicy } });
    await stack.up({ marketers: policy() });
    emulator.treasuredata.policy("Marketers").user_ids.push(102);
    expect(await failure(stack.destroy())).toMatch(/still held by analyst@example.com[^]*forceDestroy: true/);
    expect(holdersOf(emulator.treasuredata, "Marketers")).toEqual([ANALYST]);

    await stack.up({ marketers: policy({ forceDestroy: true }) });
    await stack.destroy();
    expect(emulator.treasuredata.policy("Marketers")).toBeUndefined();
  });

  test("forceDestroy does not take it from the key's own user", async () => {
    const { emulator, stack } = await belowEngine({ treasuredata: { deleteHeldPolicy } });
    await stack.up({ marketers: policy({ forceDestroy: true }) });
    emulator.treasuredata.policy("Marketers").user_ids.push(102, emulator.treasuredata.callerId);
    expect(await failure(stack.destroy())).toContain("admin@example.com holds it: that is the credential in use");
    expect(holdersOf(emulator.treasuredata, "Marketers")).toHaveLength(2);
  });
});
