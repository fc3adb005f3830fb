import { idOf } from "../support/declaration";
import { belowEngine, failure, writes } from "../support/fixtures";
import { group, policy, withPolicy } from "./account";

test("a group is made, renamed, cleared and deleted, and its policies stay", async () => {
  const { emulator, stack, held, id } = await withPolicy();
  await stack.up({ marketing: group({ description: "All of it", policyIds: [id, 1001, held.id] }) });
  const made = emulator.treasuredata.policyGroup("Marketing");
  expect(made).toMatchObject({ description: "All of it", policy_ids: [1001, 1002] });
  expect((await stack.refresh()).changes).toEqual({});

  await stack.up({ marketing: group({ name: "Growth" }) });
  expect(made).toMatchObject({ name: "Growth", description: "", policy_ids: [] });
  await stack.destroy();
  expect(emulator.treasuredata.policyGroups).toEqual([]);
  expect(emulator.treasuredata.policies).toHaveLength(2);
});

test("a policy that is made in the same run can join", async () => {
  const { emulator, stack } = await belowEngine();
  const program = { marketers: policy(), marketing: group({ policyIds: [idOf("marketers")] }) };
  expect((await stack.preview(program)).changes).toEqual({ create: 2 });
  await stack.up(program);
  expect(emulator.treasuredata.policyGroup("Marketing").policy_ids).toEqual([1002]);
});

test("a rename keeps the description and the policies that were never declared", async () => {
  const { emulator, stack } = await belowEngine();
  await stack.up({ marketing: group() });
  const made = Object.assign(emulator.treasuredata.policyGroup("Marketing"), {
    description: "Kept",
    policy_ids: [1001],
  });
  await stack.up({ marketing: group({ name: "Growth" }) });
  expect(made).toMatchObject({ name: "Growth", description: "Kept", policy_ids: [1001] });
});

test.each([
  [[77], "there is no policy with the id 77. treasuredata.getPolicy({ name }) gives"],
  [["Columns full"], "policyIds[0] must be a policy's id, which is a whole number. treasuredata.getPolicy"],
])("the policies %j fail in preview and name the fix", async (policyIds, advice) => {
  const { stack } = await belowEngine();
  expect(await failure(stack.preview({ marketing: group({ policyIds }) }))).toContain(advice);
});

test.each([
  ["refused", true],
  ["allowed", true],
  ["allowed", false],
] as const)("a lost reply makes one group (twins: %s, applied: %s)", async (duplicateNames, applied) => {
  const { emulator, stack } = await belowEngine({ treasuredata: { duplicateNames } });
  emulator.inject({ method: "POST", applied, drop: true });
  await stack.up({ marketing: group({ policyIds: [1001] }) });
  expect(emulator.treasuredata.policyGroups).toMatchObject([{ id: Number(stack.id("marketing")), policy_ids: [1001] }]);
});

test("an existing group is adopted only with the import option, and without a write", async () => {
  const { emulator, stack } = await belowEngine();
  emulator.treasuredata.addPolicyGroup({ name: "Marketing", policy_ids: [1001] });
  expect(await failure(stack.up({ marketing: group() }))).toContain('{ import: "3001" }');
  await stack.up({ marketing: group({ policyIds: [1001] }, { import: "3001" }) });
  expect(stack.id("marketing")).toBe("3001");
  expect(writes(emulator)).toEqual([]);
});
