import { failure } from "../support/fixtures";
import { ANALYST, binding, grantsOf, permission, policy, withPolicy } from "./account";

const EMAIL = "1$attribute.customers.email";
const column = (operation, ...columnIdentifiers) => ({ operation, columnIdentifiers });
const visibility = (byDefault, ...MasterSegmentColumn) => ({
  MasterSegmentAllColumns: byDefault ? [{ operation: byDefault, audienceId: 1 }] : [],
  MasterSegmentColumn,
});
const liftedIn = ({ warnings }) =>
  warnings
    .split("this lifts restrictions:\n")[1]
    ?.split("\n  ")
    .map((line) => line.trim()) ?? [];

test.each([
  ["MasterSegmentAllColumns", { audienceId: 1 }],
  ["MasterSegmentColumn", { columnIdentifiers: [EMAIL] }],
])("%s: view_clear is personal data, and view_pii is not", async (type, target) => {
  const { stack, id } = await withPolicy();
  const preview = (operation) => stack.preview({ grants: permission(id, { [type]: [{ operation, ...target }] }) });
  expect((await preview("view_clear")).warnings).toContain("(personal data: shows the values");
  expect((await preview("view_pii")).warnings).toBe("");
});

test.each([
  [visibility("view_clear", column("blocked", EMAIL)), visibility("view_clear"), [`column ${EMAIL} becomes visible`]],
  [
    visibility("view_clear", column("view_pii", EMAIL, "1$age")),
    visibility("view_clear", column("view_pii", EMAIL)),
    ["column 1$age becomes visible"],
  ],
  [
    visibility("view_pii", column("blocked", EMAIL)),
    visibility("view_pii"),
    [`column ${EMAIL} can be sent in activations`],
  ],
  [
    visibility(undefined, column("blocked", EMAIL)),
    visibility(undefined),
    [`column ${EMAIL} may become visible, since no default is left for it`],
  ],
  [
    visibility("view_pii"),
    visibility(undefined),
    ["every column of parent segment 1 without its own entry may become visible, since no default is left for it"],
  ],
  [visibility("view_pii", column("view_pii", EMAIL)), visibility("view_pii"), []],
  [visibility("view_pii", column("view_clear", EMAIL)), visibility("view_pii"), []],
  [visibility("view_clear"), visibility("view_clear", column("blocked", EMAIL)), []],
])("visibility from %j to %j lifts %j", async (before, after, lifted) => {
  const { stack, id } = await withPolicy();
  await stack.up({ grants: permission(id, before) });
  expect(liftedIn(await stack.preview({ grants: permission(id, after) }))).toEqual(lifted);
});

test("the default counts although another resource, or none, manages it", async () => {
  const permissions = { MasterSegmentAllColumns: [{ operation: "view_clear" }] };
  const { stack, id } = await withPolicy({}, { permissions });
  await stack.up({ grants: permission(id, { MasterSegmentColumn: [column("blocked", EMAIL)] }) });
  expect(liftedIn(await stack.preview({ grants: permission(id, { MasterSegmentColumn: [] }) }))).toEqual([
    `column ${EMAIL} becomes visible`,
  ]);
});

const allBut = (...tags) => ({ tags, except: true });
const hashed = (rule) => ({ ...rule, masking: "hash" });

test.each([
  [[allBut("pii", "pay")], [allBut("pii")], ['columns tagged "pay" become visible']],
  [[allBut("pii")], [{ tags: ["pii"] }], ['columns tagged "pii" become visible']],
  [[allBut("pii")], [allBut("pii"), hashed({ tags: ["pii"] })], ['columns tagged "pii" become visible as hashes']],
  [[hashed({ tags: ["pii"] })], [{ tags: ["pii"] }], ['columns tagged "pii" show their values instead of hashes']],
  [[hashed(allBut("pii"))], [allBut("pii")], ["all other columns show their values instead of hashes"]],
  [
    [allBut("pay"), hashed({ tags: ["pii"] })],
    [allBut("pay")],
    ['columns tagged "pii" may show their values instead of hashes'],
  ],
  [[hashed({ tags: ["pii"] })], [], []],
  [[allBut("pii")], [], []],
  [[allBut("pii")], [allBut("pii", "pay")], []],
])("column rules from %j to %j lift %j", async (before, after, lifted) => {
  const { stack } = await withPolicy();
  await stack.up({ policy: policy({ columnPermissions: before }) });
  expect(liftedIn(await stack.preview({ policy: policy({ columnPermissions: after }) }))).toEqual(lifted);
});

test("taking someone out of a policy that restricts says that they may see more", async () => {
  const { stack, id } = await withPolicy({}, { column_permissions: [allBut("pii")] });
  await stack.up({ members: binding(id, [ANALYST]) });
  expect((await stack.preview({ members: binding(id, []) })).warnings).toContain(
    `user:${ANALYST} may see more through other roles once the role "By hand" no longer restricts them: columnPermissions: all but ["pii"].`,
  );
});

test("a refused change revokes its grants, but lifts no restriction", async () => {
  const { stack, id, held } = await withPolicy();
  const before = { ...visibility("view_clear", column("blocked", EMAIL)), Journeys: [{ operation: "view" }] };
  await stack.up({ grants: permission(id, before) });
  const { MasterSegmentAllColumns } = before;
  const after = { MasterSegmentAllColumns, "custom:Unheard": [{ operation: "view" }] };
  expect(await failure(stack.up({ grants: permission(id, after) }))).toContain("Unheard");
  expect(grantsOf(held)).toEqual(["MasterSegmentAllColumns view_clear 1", `MasterSegmentColumn blocked ${EMAIL}`]);
});
