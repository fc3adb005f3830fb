import { failure, writes } from "../support/fixtures";
import { grantsOf, permission, withPolicy } from "./account";

const view = { operation: "view" };
const journeys = { Journeys: [view] };
const token = (...audiences) => ({
  ProfilesApiToken: audiences.map((audienceId) => ({ operation: "full", audienceId })),
});

test("every operation of all 26 types reaches the vendor in its wire format, and reads back unchanged", async () => {
  const { emulator, stack, held, id } = await withPolicy();
  const targets = {
    audience_id: [{ audienceId: 143856 }, "143856"],
    id: [{ id: 498708 }, "498708"],
    ids: [{ ids: [202, "201", 202] }, "201,202"],
    name: [{ name: 'daily "load" = 1' }, 'daily "load" = 1'],
    project_id: [{ projectId: "0192-abc" }, "0192-abc"],
    column_identifiers: [{ columnIdentifiers: ["1$attribute.b", "1$attribute.a"] }, "1$attribute.a,1$attribute.b"],
  };
  const [declared, expected] = [{}, {}];
  for (const [type, { operations, target, requiredFor }] of Object.entries(emulator.treasuredata.permissionTypes)) {
    const aimed = (operation) => target && (requiredFor.length === 0 || requiredFor.includes(operation));
    declared[type] = operations.map((operation) => ({ operation, ...(aimed(operation) && targets[target][0]) }));
    expected[type] = new Set(
      operations.map((operation) => ({ operation, ...(aimed(operation) && { [target]: targets[target][1] }) })),
    );
  }
  expect(Object.keys(declared)).toHaveLength(26);

  await stack.up({ all: permission(id, declared) });
  expect(Object.fromEntries(Object.entries(held.permissions).map(([type, list]) => [type, new Set(list)]))).toEqual(
    expected,
  );
  expect((await stack.refresh()).changes).toEqual({});
});

describe.each(["kept", "wiped"])("where an omitted type is %s", (omittedTypes) => {
  const strangers = {
    Databases: [{ operation: "query", ids: "203, 201", note: "by hand" }],
    Teleporter: [{ operation: "beam", pad_id: "7" }],
    Sources: [],
  };

  test("several resources share one write, and leave other types exactly as read", async () => {
    const { emulator, stack, held, id } = await withPolicy({ omittedTypes }, { permissions: strangers });
    await stack.up({ a: permission(id, journeys), b: permission(id, token(1)), c: permission(id, { Profiles: [] }) });
    expect(held.permissions).toEqual({
      ...strangers,
      ...journeys,
      ProfilesApiToken: [{ operation: "full", audience_id: "1" }],
    });
    expect(writes(emulator)).toHaveLength(1);
    expect((await stack.refresh()).changes).toEqual({});
    await stack.destroy();
    expect(held.permissions).toEqual({ ...strangers, Journeys: [], ProfilesApiToken: [] });
  });

  test("a list is what to keep, and a type that leaves the program is revoked", async () => {
    const { emulator, stack, held, id } = await withPolicy({ omittedTypes });
    await stack.up({ grants: permission(id, { ...journeys, ...token(143856, 143857) }) });
    await stack.up({ grants: permission(id, token(143857)) });
    expect(grantsOf(held)).toEqual(["ProfilesApiToken full 143857"]);
    expect(Object.keys(writes(emulator)[1].body).sort()).toEqual(["Journeys", "ProfilesApiToken"]);
  });

  test("exclusive lists what it drops in the preview, and then drops it", async () => {
    const { stack, held, id } = await withPolicy({ omittedTypes }, { permissions: strangers });
    const only = permission(id, journeys, { exclusive: true });
    const { warnings } = await stack.preview({ only });
    for (const lost of ["Databases query ids=201", "Databases query ids=203", "custom:Teleporter beam padId=7"])
      expect(warnings).toContain(`- permissions: ${lost}`);
    await stack.up({ only });
    expect(grantsOf(held)).toEqual(["Journeys view"]);
  });
});

test("taking over a type lists the grants that it drops, and only those", async () => {
  const permissions = { Journeys: [view, { operation: "full" }], Segmentation: [{ operation: "full" }] };
  const { stack, id } = await withPolicy({}, { permissions });
  const { warnings } = await stack.preview({ grants: permission(id, journeys) });
  expect(warnings.match(/^ +- .*/gm)).toEqual(["  - permissions: Journeys full"]);
});

test("an emptied type stays managed, so a grant made in the console is drift", async () => {
  const { stack, held, id } = await withPolicy();
  const program = { none: permission(id, { Journeys: [] }) };
  await stack.up(program);
  held.permissions.Journeys = [view];
  expect((await stack.refresh()).changes).toEqual({ update: 1 });
  await stack.up(program);
  expect(grantsOf(held)).toEqual([]);
});

test("a type that reads as null holds nothing, and is not sent back", async () => {
  const { emulator, stack, held, id } = await withPolicy();
  const unwritten = () => writes(emulator).length === 0;
  emulator.inject({
    method: "GET",
    path: "/permissions",
    when: unwritten,
    status: 200,
    body: { Sources: null },
    times: Infinity,
  });
  await stack.up({ grants: permission(id, journeys) });
  expect(held.permissions).toEqual(journeys);
});

test.each(["asSent", "joined", "split"])("id lists are sets, where the vendor stores them %s", async (idLists) => {
  const { stack, held, id } = await withPolicy({ idLists });
  const query = (...lists) => ({
    data: permission(id, { Databases: lists.map((ids) => ({ operation: "query", ids })) }),
  });
  await stack.up(query([203, 201], ["202"]));
  expect((await stack.refresh()).changes).toEqual({});
  expect((await stack.preview(query(["201", 202, 203, 203]))).changes).toEqual({});
  await stack.up(query([203, 201]));
  expect(grantsOf(held)).toEqual(["Databases query 201", "Databases query 203"]);
});

test.each([
  ["Journeys", "Journeys"],
  ["Journeys", "custom:Journeys"],
])("two resources that name %s and %s are an error naming both", async (first, second) => {
  const { emulator, stack, id } = await withPolicy();
  const message = await failure(
    stack.up({ a: permission(id, { [first]: [view] }), b: permission(id, { [second]: [] }) }),
  );
  expect(message).toContain(
    'PolicyPermission "a" and treasuredata.PolicyPermission "b" both declare Journeys for policy 1002',
  );
  expect(writes(emulator)).toEqual([]);
});

test("a type moves from one resource to another without a write", async () => {
  const { emulator, stack, held, id } = await withPolicy();
  await stack.up({ a: permission(id, { ...journeys, ...token(1) }) });
  await stack.up({ a: permission(id, token(1)), b: permission(id, { "custom:Journeys": [view] }) });
  expect(grantsOf(held)).toEqual(["Journeys view", "ProfilesApiToken full 1"]);
  expect(writes(emulator)).toHaveLength(1);
});

describe("mistakes fail in preview and name the fix", () => {
  test.each([
    [{ SegmentFolders: [] }, 'is not a permission type. Did you mean "SegmentFolder"?'],
    [{ Teleporter: [] }, 'If the vendor has added it, write "custom:Teleporter".'],
    [{ Journeys: [{ operation: "veiw" }] }, 'operation "veiw", which Journeys does not have. Did you mean "view"?'],
    [{ Profiles: [{ operation: "delete", audienceId: 1 }] }, "Use one of view."],
    [
      { Journeys: [{ ...view, audienceId: 1 }] },
      "applies to the whole account. Remove it, or use Journey for one target.",
    ],
    [{ TrafficControls: [{ ...view, audienceId: 1 }] }, "use TrafficControl for one target"],
    [{ MasterSegmentConfigs: [{ ...view, id: 1 }] }, "use MasterSegmentConfig for one target"],
    [{ Journey: [view] }, "needs audienceId for view. For the whole account, use Journeys."],
    [{ Journey: [{ ...view, audience_id: 1 }] }, "takes no audience_id. The target of Journey is audienceId."],
    [{ Databases: [{ operation: "query" }] }, "permissions.Databases[0] needs ids for query."],
    [{ Databases: [{ operation: "manage", ids: [1] }] }, "Databases manage applies to the whole account. Remove it."],
    [{ Databases: [{ operation: "query", ids: [] }] }, "must not be empty. Leave the entry out"],
    [
      { Databases: [{ operation: "query", ids: ["1,2"] }] },
      "must not contain a comma. Give each id as a separate element",
    ],
    [{ Databases: [{ operation: "query", ids: "1,2" }] }, "ids must be a list, not a string."],
    [{ Journey: [{ ...view, audienceId: 1.5 }] }, "audienceId must be an id"],
    [{ Journeys: view }, "permissions.Journeys must be a list, not an object."],
    [{ Journeys: ["view"] }, "permissions.Journeys[0] must be an object, not a string."],
    [{ Journeys: [], "custom:Journeys": [] }, "repeats Journeys. Keep one of them."],
    [{ "custom:Teleporter": [{ ...view, pad_id: 7 }] }, "takes no pad_id. Write padId."],
    [{ "custom:Journeys": [{ ...view, audienceId: 7 }] }, "takes no audienceId. Journeys has no target."],
  ])("%j", async (permissions, advice) => {
    const { stack, id } = await withPolicy();
    expect(await failure(stack.preview({ mistake: permission(id, permissions) }))).toContain(advice);
  });

  test("all at once", async () => {
    const { stack } = await withPolicy();
    const permissions = { Jurneys: [], Journey: [view], Databases: [{ operation: "query", ids: [] }] };
    expect((await failure(stack.preview({ mistake: permission("By hand", permissions) }))).split("\n")).toHaveLength(4);
  });
});

describe("a type or operation that the vendor adds later", () => {
  const later = {
    "custom:Teleporter": [{ operation: "beam", padId: 7, ids: [2, 1] }],
    "custom:Journey": [{ operation: "simulate", audienceId: 1 }],
  };

  test("is passed under custom:", async () => {
    const { stack, held, id } = await withPolicy({ unknownPermissions: "kept" });
    await stack.up({ later: permission(id, later) });
    expect(held.permissions).toEqual({
      Teleporter: [{ operation: "beam", pad_id: "7", ids: "1,2" }],
      Journey: [{ operation: "simulate", audience_id: "1" }],
    });
    expect((await stack.refresh()).changes).toEqual({});
    await stack.destroy();
    expect(grantsOf(held)).toEqual([]);
  });

  test.each([
    ["refused", /Unknown .* \(422\)/],
    ["dropped", /missing: Teleporter beam/],
  ])("and that is %s fails alone", async (unknownPermissions, reason) => {
    const { stack, held, id } = await withPolicy({ unknownPermissions });
    expect(await failure(stack.up({ later: permission(id, later), good: permission(id, journeys) }))).toMatch(reason);
    expect(grantsOf(held)).toEqual(["Journeys view"]);
    expect(stack.state.get("good").halfMade).toBeUndefined();
  });
});

describe("what the vendor stores in another form", () => {
  const databases = (...ids) => ({ Databases: [{ operation: "query", ids }] });
  test.each([
    [
      { fullReadsBack: "restricted" },
      { Sources: [{ operation: "full" }] },
      'write "restricted"',
      { Sources: [{ operation: "restricted" }] },
    ],
    [{ unknownDatabases: "dropped" }, databases(201, 77), "treasuredata.getDatabase", databases(201)],
    [{ unknownDatabases: "refused" }, databases(201, 77), "Unknown databases 77 (422)", databases(201)],
  ])("is an error whose advice works (%j)", async (switches, mistaken, advice, advised) => {
    const { stack, id } = await withPolicy(switches);
    expect(await failure(stack.up({ grants: permission(id, mistaken) }))).toContain(advice);
    await stack.up({ grants: permission(id, advised) });
    expect((await stack.refresh()).changes).toEqual({});
  });

  test("stays in state, so that a destroy takes it back", async () => {
    const { stack, held, id } = await withPolicy({ fullReadsBack: "restricted" });
    await failure(stack.up({ grants: permission(id, { Sources: [{ operation: "full" }] }) }));
    await stack.destroy();
    expect(grantsOf(held)).toEqual([]);
  });
});

test.each([true, false])("a lost reply still ends with the grant made once (applied: %s)", async (applied) => {
  const { emulator, stack, held, id } = await withPolicy();
  emulator.inject({ method: "PATCH", applied, drop: true });
  await stack.up({ grants: permission(id, journeys) });
  expect(held.permissions).toEqual(journeys);
  expect(writes(emulator)).toHaveLength(applied ? 1 : 2);
});

test("the import option adopts types that match, without a write", async () => {
  const { emulator, stack, id } = await withPolicy(
    {},
    { permissions: { ...journeys, Segmentation: [{ operation: "full" }] } },
  );
  expect(
    await failure(stack.preview({ grants: permission(id, journeys, { exclusive: true }, { import: id }) })),
  ).toContain("only in Treasure Data: permissions: Segmentation full");
  await stack.up({ grants: permission(id, journeys, {}, { import: id }) });
  expect(stack.id("grants")).toBe(id);
  expect(writes(emulator)).toEqual([]);
});
