import { failure, writes } from "../support/fixtures";
import { grantsOf, permission, policy, withPolicy } from "./account";

const folder = (...operations) => ({ SegmentFolder: operations.map((operation) => ({ operation, id: 5 })) });

describe("an entry that the server adds because another implies it", () => {
  test.each([
    [{ impliedView: true }, folder("edit"), ["SegmentFolder edit 5", "SegmentFolder view 5"]],
    [
      { impliedUse: true },
      { Authentications: [{ operation: "full" }] },
      ["Authentications full", "Authentications use"],
    ],
  ])("is no failure and no drift under %j", async (switches, permissions, stored) => {
    const { emulator, stack, id, held } = await withPolicy(switches);
    await stack.up({ grants: permission(id, permissions) });
    expect(grantsOf(held)).toEqual(stored);
    expect(writes(emulator)).toHaveLength(1);
    expect((await stack.refresh()).changes).toEqual({});
    const more = { grants: permission(id, { ...permissions, Journeys: [{ operation: "view" }] }) };
    expect(await stack.up(more)).toEqual({ changes: { update: 1 }, warnings: "" });
    await stack.destroy();
    expect(grantsOf(held)).toEqual([]);
  });

  test.each([true, false])("may be declared and dropped again, where impliedView is %s", async (impliedView) => {
    const { stack, id, held } = await withPolicy({ impliedView });
    await stack.up({ grants: permission(id, folder("edit")) });
    await stack.up({ grants: permission(id, folder("edit", "view")) });
    expect(grantsOf(held)).toHaveLength(2);
    await stack.up({ grants: permission(id, folder("edit")) });
    expect(grantsOf(held)).toHaveLength(impliedView ? 2 : 1);
    expect((await stack.refresh()).changes).toEqual({});
  });

  test("is drift on another target", async () => {
    const { stack, id, held } = await withPolicy();
    await stack.up({ grants: permission(id, folder("edit")) });
    held.permissions.SegmentFolder.push({ operation: "view", id: "6" });
    expect((await stack.refresh()).changes).toEqual({ update: 1 });
  });
});

describe("download with ids", () => {
  const query = { operation: "query", ids: [201] };
  const limited = { Databases: [query, { operation: "download", ids: [201] }] };

  test.each([[[]], [[{ operation: "download" }]]])(
    "that comes back without them is taken back (had %j)",
    async (had) => {
      const { stack, id, held } = await withPolicy({ downloadIds: "dropped" });
      await stack.up({ grants: permission(id, { Databases: had }) });
      const message = await failure(stack.up({ grants: permission(id, limited) }));
      expect(message).toContain(`stored Databases download on policy ${id} without its targets`);
      expect(message).not.toContain("getDatabase");
      expect(grantsOf(held)).toEqual(["Databases query 201"]);
      await stack.destroy();
      expect(grantsOf(held)).toEqual([]);
    },
  );

  test("that cannot be taken back says so, and stays in state", async () => {
    const { emulator, stack, id, held } = await withPolicy({ downloadIds: "dropped" });
    emulator.inject({ method: "PATCH", skip: 1, status: 403 });
    expect(await failure(stack.up({ grants: permission(id, limited) }))).toContain("could not be removed again");
    await stack.up({ grants: permission(id, { Databases: [query] }) });
    expect(grantsOf(held)).toEqual(["Databases query 201"]);
  });

  test("stays where the account honours them, after a warning", async () => {
    const { stack, id, held } = await withPolicy();
    expect((await stack.up({ grants: permission(id, limited) })).warnings).toContain("may not limit");
    expect(grantsOf(held)).toEqual(["Databases download 201", "Databases query 201"]);
  });
});

describe.each(["asSent", "empty", "rule"])("where no column rule reads back %s", (noColumnsReadsBack) => {
  test.each([[[]], [[{ tags: [] }]], [undefined]])(
    "%j clears the rules, and is no drift",
    async (columnPermissions) => {
      const { emulator, stack } = await withPolicy({ noColumnsReadsBack, emptyColumnRules: "ignored" });
      await stack.up({ policy: policy({ columnPermissions: [{ tags: ["pii"] }] }) });
      await stack.up({ policy: policy({ columnPermissions }) });
      expect(emulator.treasuredata.policy("Marketers").column_permissions).toEqual([{ tags: [] }]);
      expect((await stack.refresh()).changes).toEqual({});
      for (const same of columnPermissions ? [[], [{ tags: [] }]] : [])
        expect((await stack.preview({ policy: policy({ columnPermissions: same }) })).changes).toEqual({});
    },
  );
});
