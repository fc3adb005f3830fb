import { failure, writes } from "../support/fixtures";
import { GRANTS, grantsOf, membersOf, role, setUp } from "./program";

const methods = (emulator) => writes(emulator).map(({ method }) => method);
const OTHERS = { permissionSets: ["view-datasets"], sandboxes: ["dev"], labels: ["custom/finance"] };
const NOTHING = { permissionSets: [], sandboxes: [], labels: [] };

test.each([
  {},
  { listKey: "roles" },
  { postGrants: "ignored" },
  { postLabels: "ignored" },
  { patchGrants: "honoured" },
  { emptyLists: "null" },
  { emptyLists: "absent" },
  { createReply: "created" },
  { sandboxHeader: "required" },
  { duplicateNames: "allowed" },
  { deleteHeldRole: "refused" },
])("a role is made, changed, emptied and deleted with no false drift under %j", async (switches) => {
  const { adobe, stack } = await setUp(switches, { shuffle: true });
  for (const grants of [GRANTS, OTHERS, NOTHING]) {
    await stack.up(role(grants));
    expect(grantsOf(adobe.role("Stewards"))).toEqual(grants);
    expect((await stack.refresh()).changes).toEqual({});
  }
  expect(adobe.role("Stewards").roleType).toBe("user-defined");
  await stack.destroy();
  expect(adobe.role("Stewards")).toBeUndefined();
});

describe("a change of description alone", () => {
  test.each([
    ["wrapped", ["PATCH"]],
    ["array", ["PATCH", "PATCH"]],
    ["bare", ["PATCH", "PATCH", "PATCH"]],
    ["refused", ["PATCH", "PATCH", "PATCH", "PUT"]],
    ["ignored", ["PATCH", "PATCH", "PATCH", "PUT"]],
  ])("keeps the grants when the PATCH that works is %s", async (rolePatch, expected) => {
    const { adobe, emulator, stack } = await setUp({ rolePatch });
    await stack.up(role(GRANTS));
    emulator.requests = [];
    await stack.up(role({ ...GRANTS, description: "Own the schemas" }));
    expect(methods(emulator)).toEqual(expected);
    expect(adobe.role("Stewards").description).toBe("Own the schemas");
    expect(grantsOf(adobe.role("Stewards"))).toEqual(GRANTS);
  });

  test("never risks a PUT that clears, and clears a description that is no longer declared", async () => {
    const { adobe, stack } = await setUp({ putGrants: "cleared" });
    await stack.up(role({ ...GRANTS, description: "Old" }));
    await stack.up(role(GRANTS));
    expect(adobe.role("Stewards").description).toBe("");
    expect(grantsOf(adobe.role("Stewards"))).toEqual(GRANTS);
  });
});

describe("a PUT", () => {
  const withoutPatches = (emulator) => methods(emulator).filter((method) => method !== "PATCH");

  test("carries what the program does not declare, and fields that we do not know", async () => {
    const { adobe, emulator, stack } = await setUp();
    await stack.up(role({ sandboxes: ["prod"] }));
    Object.assign(adobe.role("Stewards"), { description: "By hand", permissionSets: ["view-sources"], colour: "teal" });
    await stack.up(role({ sandboxes: ["dev"] }));
    expect(adobe.role("Stewards")).toMatchObject({ description: "By hand", permissionSets: ["view-sources"] });
    expect(writes(emulator).at(-1).body).toMatchObject({ colour: "teal", sandboxes: ["dev"] });
  });

  test("that is ignored fails with each difference, and state keeps what Adobe holds", async () => {
    const { emulator, stack } = await setUp({ putGrants: "ignored" });
    await stack.up(role(GRANTS));
    const message = await failure(stack.up(role({ ...GRANTS, name: "Renamed", sandboxes: ["dev"] })));
    expect(message).toContain("missing: sandboxes: dev");
    expect(message).toContain("not wanted: sandboxes: prod");
    expect(stack.state.get("stewards").outputs).toMatchObject({ name: "Renamed", sandboxes: { prod: true } });
    expect(withoutPatches(emulator)).toEqual(["POST", "PUT"]);
  });

  test("that clears fails with every lost grant, undeclared ones too, and the role is not made again", async () => {
    const { adobe, emulator, stack } = await setUp({ putGrants: "cleared", rolePatch: "refused" });
    await stack.up(role({ sandboxes: ["prod"] }));
    adobe.role("Stewards").permissionSets = ["view-sources"];
    const message = await failure(stack.up(role({ name: "Renamed", sandboxes: ["prod"] })));
    expect(message).toContain("missing: sandboxes: prod");
    expect(message).toContain("missing: permissionSets: view-sources");
    expect(stack.state.get("stewards").outputs.sandboxes).toEqual({});
    expect(withoutPatches(emulator)).toEqual(["POST", "PUT"]);
  });

  test("whose reply is lost is not sent again", async () => {
    const { adobe, emulator, stack } = await setUp();
    await stack.up(role(GRANTS));
    emulator.inject({ method: "PUT", applied: true, drop: true });
    await stack.up(role(OTHERS));
    expect(grantsOf(adobe.role("Stewards"))).toEqual(OTHERS);
    expect(withoutPatches(emulator)).toEqual(["POST", "PUT"]);
  });
});

describe("creating", () => {
  test("keeps a role whose labels did not stick in state, and finishes it later", async () => {
    const { adobe, stack } = await setUp({ postLabels: "ignored", putGrants: "ignored" });
    expect(await failure(stack.up(role(GRANTS)))).toContain("missing: labels: core/S1");
    expect(stack.id("stewards")).toBe(adobe.role("Stewards").id);
    expect(stack.state.get("stewards").outputs.labels).toEqual({});
    adobe.options.putGrants = "honoured";
    await stack.up(role(GRANTS));
    expect(adobe.roles.filter(({ name }) => name === "Stewards").map(grantsOf)).toEqual([GRANTS]);
  });

  test.each([
    { applied: true, drop: true },
    { applied: true, truncate: true },
    { applied: true, status: 500 },
    { drop: true },
    { status: 429, body: { error_code: "429050", message: "Too many requests" } },
  ])("makes exactly one role, and records it, after %j", async (fault) => {
    const { adobe, emulator, stack } = await setUp({ duplicateNames: "allowed" });
    emulator.inject({ method: "POST", path: "/roles", ...fault });
    await stack.up(role(GRANTS));
    expect(adobe.roles.filter(({ name }) => name === "Stewards").map(({ id }) => id)).toEqual([stack.id("stewards")]);
  });

  test.each(["refused", "allowed"])("takes over no role when duplicate names are %s", async (duplicateNames) => {
    const { adobe, emulator, stack } = await setUp({ duplicateNames });
    const { id } = adobe.addRole({ name: "Stewards" });
    expect(await failure(stack.up(role()))).toContain(`{ import: "${id}" }`);
    expect(writes(emulator)).toEqual([]);
  });
});

describe("the preview", () => {
  test("names every misspelt grant at once, with what was meant", async () => {
    const { stack } = await setUp({ pageSize: 3 });
    const typos = { permissionSets: ["manage-shemas"], sandboxes: ["Prod"], labels: ["custom/finanse", "core/S2"] };
    expect((await failure(stack.preview(role(typos)))).split("\n")).toEqual([
      'permissionSets: "manage-shemas" is not a permission set. Did you mean "manage-schemas"?',
      'sandboxes: "Prod" is not a sandbox. Did you mean "prod"?',
      'labels: "custom/finanse" is not a label. Did you mean "custom/finance"?',
    ]);
  });

  test("refuses a rename that would create a duplicate name", async () => {
    const { adobe, stack } = await setUp({ duplicateNames: "allowed" });
    await stack.up(role());
    const { id } = adobe.addRole({ name: "Taken" });
    expect(await failure(stack.preview(role({ name: "Taken" })))).toContain(`"Taken" (id ${id})`);
  });

  test("knows a sandbox beyond the first page", async () => {
    const { adobe, stack } = await setUp();
    for (let at = 0; at < 70; at++) adobe.addSandbox({ name: `team${at}` });
    expect((await stack.preview(role({ sandboxes: ["team69"] }))).changes).toEqual({ create: 1 });
  });

  test.each([
    [{ name: " " }, /name must not be empty/],
    [{ name: undefined }, /name is required/],
    [{ labels: ["C1"] }, /labels.*write "core\/C1" or "custom\/C1"/],
    [{ sandboxes: "prod" }, /sandboxes must be a list/],
    [{ permissionSet: [] }, /Did you mean "permissionSets"/],
    [{ roleType: "system-defined" }, /roleType/],
  ])("refuses %j", async (args, message) => {
    const { stack } = await setUp();
    expect(await failure(stack.preview(role(args)))).toMatch(message);
  });

  test.each(["permissionSets", "sandboxes", "labels"])("warns and goes on if it may not read the %s", async (field) => {
    const { stack } = await setUp({ [`${field}Readable`]: false });
    const { changes, warnings } = await stack.preview(role({ ...GRANTS, [field]: ["core/unchecked"] }));
    expect(changes).toEqual({ create: 1 });
    expect(warnings).toContain(`${field} could not be checked`);
  });

  test("does not take a failing catalogue for one that it may not read", async () => {
    const { emulator, stack } = await setUp();
    emulator.inject({ path: "/products", status: 503, times: Infinity });
    expect(await failure(stack.preview(role(GRANTS)))).toContain("could not list its products");
  });

  test("points at the setting when the sandbox that it names does not exist", async () => {
    const { stack } = await setUp();
    stack.env.ADOBE_SANDBOX = "absent";
    expect(await failure(stack.preview(role(GRANTS)))).toContain("Check adobe:sandbox");
  });
});

describe("a grant that no catalogue could vouch for", () => {
  test.each([
    ["refused", "Unknown sandboxes: typo"],
    ["dropped", "missing: sandboxes: typo"],
  ])("fails by name when Adobe has %s it", async (unknownGrants, message) => {
    const { stack } = await setUp({ unknownGrants, sandboxesReadable: false });
    expect(await failure(stack.up(role({ sandboxes: ["typo"] })))).toContain(message);
  });

  test("stands when Adobe keeps it", async () => {
    const { adobe, stack } = await setUp({ unknownGrants: "kept", sandboxesReadable: false });
    await stack.up(role({ sandboxes: ["new"] }));
    expect(adobe.role("Stewards").sandboxes).toEqual(["new"]);
  });
});

describe("deleting a role that has members", () => {
  test.each(["unassigns", "refused"])("takes forceDestroy, when Adobe's answer is: %s", async (deleteHeldRole) => {
    const { adobe, stack } = await setUp({ deleteHeldRole });
    await stack.up(role());
    adobe.addSubject(stack.id("stewards"), "9001", "ims-group");
    expect(await failure(stack.destroy())).toContain("still held by group:9001");
    expect(membersOf(adobe.role("Stewards"))).toEqual(["ims-group:9001"]);
    await stack.up(role({ forceDestroy: true }));
    await stack.destroy();
    expect(adobe.role("Stewards")).toBeUndefined();
  });

  test("is refused even with forceDestroy if the credential in use is one", async () => {
    const { adobe, stack } = await setUp();
    await stack.up(role({ forceDestroy: true }));
    adobe.addSubject(stack.id("stewards"), adobe.credentials.technicalAccountId, "api-integration");
    expect(await failure(stack.destroy())).toContain("holds it: that is the credential in use");
    expect(adobe.role("Stewards")).toBeDefined();
  });
});

describe("the import option", () => {
  test("adopts a role that matches, without a write, and lists the differences of one that does not", async () => {
    const { adobe, emulator, stack } = await setUp();
    const { id } = adobe.addRole({ name: "Stewards", sandboxes: ["prod"] });
    expect(await failure(stack.up(role({ sandboxes: [] }, { import: id })))).toContain(
      "only in Adobe: sandboxes: prod",
    );
    await stack.up(role({ sandboxes: ["prod"] }, { import: id }));
    expect([stack.id("stewards"), writes(emulator)]).toEqual([id, []]);
  });

  test("refuses a system role", async () => {
    const { adobe, stack } = await setUp();
    const { id, name } = adobe.role("Sandbox Administrators");
    expect(await failure(stack.up(role({ name }, { import: id })))).toContain("built in");
  });
});
