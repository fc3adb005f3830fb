import { declare, idOf } from "../../support/declaration";
import { belowEngine, emulated, failure, writes } from "../../support/fixtures";
import { seedAccount } from "../../support/seeded-account";
import { importFrom } from "./importing";

/** Imports beside a program that is deployed, and holds the two together to an empty preview. */
async function importBeside({ emulator, stack }, program, options) {
  const before = writes(emulator).length;
  const result = await importFrom(emulator, { stack, ...options });
  const both = { ...program, ...result.declared };
  expect(Object.keys(both)).toHaveLength(Object.keys(program).length + Object.keys(result.declared).length);
  expect((await stack.preview(both)).changes).toEqual({});
  expect(writes(emulator)).toHaveLength(before);
  return result;
}

describe("what a program cannot declare gets a line, and the rest is imported", () => {
  test("a user without a last name, whose memberships stay", async () => {
    const world = await belowEngine();
    const { id } = world.emulator.periscope.addUser({ email: "bot@example.com", last_name: "", roles: ["role-read"] });
    const { leftOut, declared } = await importBeside(world, {}, { from: "periscope" });

    expect(leftOut).toEqual([`Periscope user "bot@example.com" (id ${id}): lastName must not be empty.`]);
    expect(declared["periscope:RoleSubjectBinding/read"].args.subjects).toEqual(["user:bot@example.com"]);
  });

  test("one argument, and one member", async () => {
    const world = await belowEngine();
    const { adobe } = world.emulator;
    const { id } = adobe.addRole({ name: "Legacy", sandboxes: ["prod"], subjectAttributes: { labels: ["C2"] } });
    adobe.addSubject(id, "robot@example.com", "api-integration");
    adobe.addSubject(id, "A1@AdobeID");
    const { leftOut, declared } = await importBeside(world, {}, { from: "adobe" });

    expect(leftOut).toEqual([
      expect.stringMatching(/^one argument of Adobe role "Legacy" .*labels\[0\] needs a prefix/),
      expect.stringMatching(/^"api-integration:robot@example.com" of Adobe role "Legacy" .*account's email/),
    ]);
    expect(declared["adobe:CustomRole/legacy"].args).toEqual({
      name: "Legacy",
      permissionSets: [],
      sandboxes: ["prod"],
    });
    expect(declared["adobe:RoleSubjectBinding/legacy"].args.subjects).toEqual(["user:A1@AdobeID"]);
  });

  test("a member that Adobe lists by an address is declared so, and gives that address's user nothing", async () => {
    const world = await belowEngine();
    const { adobe } = world.emulator;
    const { id } = adobe.addRole({ name: "Legacy" });
    adobe.addSubject(id, "analyst@example.com");
    const { declared } = await importBeside(world, {}, { from: "adobe" });

    expect(declared["adobe:RoleSubjectBinding/legacy"].args.subjects).toEqual(["user:analyst@example.com"]);
    expect(adobe.role("Legacy").subjects).toEqual([{ subjectType: "user", subjectId: "analyst@example.com" }]);
  });

  test("text that the engine would alter", async () => {
    const world = await belowEngine();
    const { evrythng } = world.emulator;
    evrythng.addOperatorRole({ name: "Keys", customFields: { enabledStates: ["__proto__"] } });
    const { id } = evrythng.addOperatorRole({ name: "Half \ud83d" });
    evrythng.accesses[1].role = id;
    const { leftOut, declared } = await importBeside(world, {}, { from: "evrythng" });

    expect(leftOut).toEqual([
      expect.stringMatching(/^EVRYTHNG role "Half \\ud83d" .*name holds a key or a character that Pulumi cannot/),
      expect.stringMatching(/^one argument of EVRYTHNG role "Keys" .*enabledStates holds/),
    ]);
    expect(declared["evrythng:RoleSubjectBinding/half"].args.roleId).toBe(id);
  });

  test("the second of two roles with a name that must be unique", async () => {
    const world = await belowEngine();
    for (const role_id of ["a", "b"]) world.emulator.mparticle.addRole({ role_id, name: "Twin" });
    const { leftOut, declared } = await importBeside(world, {}, { from: "mparticle" });

    expect(Object.values(declared).map(({ args }) => args.roleId)).toEqual(["a"]);
    expect(leftOut).toEqual([expect.stringMatching(/\(id b\).*"twin" would both declare the name "Twin"/)]);
  });
});

describe("a second run", () => {
  test("adds nothing when nothing is new", async () => {
    const { emulator, stack } = await belowEngine();
    seedAccount(emulator);
    await importFrom(emulator, { stack });

    expect(await importFrom(emulator, { stack })).toMatchObject({ added: [], leftOut: [] });
  });

  test("adds a new member and a new permission type beside the resources that hold the others", async () => {
    const world = await belowEngine();
    const { emulator, stack } = world;
    seedAccount(emulator);
    const first = await importFrom(emulator, { stack, from: "treasuredata" });
    const policy = emulator.treasuredata.policy("Marketers");
    policy.user_ids.push(emulator.treasuredata.user("engineer@example.com").id);
    policy.permissions.Journeys = [{ operation: "view" }];

    const { declared, added } = await importBeside(world, first.declared, { from: "treasuredata" });

    const id = String(policy.id);
    expect(Object.fromEntries(Object.entries(declared).map(([key, { args }]) => [key, args]))).toEqual({
      "treasuredata:PolicyPermission/marketers-2": { policyId: id, permissions: { Journeys: [{ operation: "view" }] } },
      "treasuredata:RoleSubjectBinding/marketers-2": { roleId: id, subjects: ["user:engineer@example.com"] },
    });
    expect(added[1].dependencies).toEqual([expect.stringMatching(/:Policy::marketers$/)]);
  });

  test("knows a member whom the stack lists by id", async () => {
    const world = await belowEngine();
    const { treasuredata } = world.emulator;
    const program = {
      mine: declare("treasuredata:RoleSubjectBinding", {
        roleId: treasuredata.policy("Columns full").id,
        subjects: [`user:${treasuredata.user("analyst@example.com").id}`, "user:admin@example.com"],
      }),
    };
    await world.stack.up(program);
    const { declared } = await importBeside(world, program, { from: "treasuredata" });

    expect(declared["treasuredata:RoleSubjectBinding/columns-full"].args.subjects).toEqual([
      "user:engineer@example.com",
      "user:marketer@example.com",
    ]);
  });

  test("names the exclusive binding that a stranger would have to join", async () => {
    const world = await belowEngine();
    const program = {
      readers: declare("periscope:RoleSubjectBinding", {
        roleId: "role-read",
        subjects: ["user:analyst@example.com"],
        exclusive: true,
      }),
    };
    await world.stack.up(program);
    world.emulator.periscope.user("engineer@example.com").roles.push("role-read");
    const { leftOut, declared } = await importBeside(world, program, { from: "periscope" });

    expect(leftOut).toEqual([expect.stringMatching(/^"user:engineer@example.com" of .*"readers".*exclusive/)]);
    expect(declared).not.toHaveProperty(["periscope:RoleSubjectBinding/read"]);
  });

  test("binds no user whose roleIds the stack declares", async () => {
    const world = await belowEngine();
    const person = { email: "lead@example.com", firstName: "Team", lastName: "Lead" };
    const program = {
      viewers: declare("periscope:CustomRole", { name: "Viewers" }),
      lead: declare("periscope:User", { ...person, roleIds: [idOf("viewers")] }),
    };
    await world.stack.up(program);
    world.emulator.periscope.user(person.email).roles.push("role-read");
    const { leftOut, text } = await importBeside(world, program, { from: "periscope" });

    expect(text).not.toContain(person.email);
    expect(leftOut).toEqual([expect.stringMatching(/^"user:lead@example.com" of Periscope role "Read".*roleIds/)]);
  });

  test.each([[false], [true]])("gives no second role to an operator who was moved (refreshed: %s)", async (refresh) => {
    const { emulator, stack } = await belowEngine();
    seedAccount(emulator);
    await importFrom(emulator, { stack, from: "evrythng" });
    emulator.evrythng.accesses[1].role = "admin";
    if (refresh) await stack.refresh();

    const { added, leftOut } = await importFrom(emulator, { stack, from: "evrythng" });

    expect(added).toEqual([]);
    expect(leftOut).toEqual([expect.stringMatching(/of EVRYTHNG role "admin".*"auditors".*only one role/)]);
  });
});

describe("profiles", () => {
  const asProfile = (emulator) =>
    Object.fromEntries(Object.entries(emulator.env).map(([name, value]) => [name.replace("_", "_EU_"), value]));

  async function twoSites() {
    const other = await emulated({ periscope: { credentials: { site: "europe" } } });
    const world = await belowEngine({}, { env: asProfile(other) });
    for (const { periscope } of [world.emulator, other]) periscope.addRole({ name: "Viewers" });
    const first = await importFrom(world.emulator, { stack: world.stack, from: "periscope" });
    return { ...world, other, first };
  }

  test("another tenant's objects are new, though their ids are the same", async () => {
    const { other, first, ...world } = await twoSites();
    const options = { from: "periscope", profile: "eu", env: asProfile(other) };
    const { declared } = await importBeside(world, first.declared, options);

    expect(Object.keys(declared)).toEqual(Object.keys(first.declared).map((key) => key.replace("/", "/eu-")));
    expect(Object.values(declared).filter(({ args }) => args.profile !== "eu")).toEqual([]);
  });

  test("the same tenant under another profile is not imported twice", async () => {
    const { emulator, stack } = await twoSites();
    const options = { stack, from: "periscope", profile: "eu", env: asProfile(emulator) };

    expect((await importFrom(emulator, options)).added).toEqual([]);
  });

  test("settings that have come to point at another tenant are an error", async () => {
    const { other, stack } = await twoSites();

    expect(await failure(importFrom(other, { stack, from: "periscope" }))).toContain("point at site europe");
  });
});

test.each([
  [["mark*"], ["Policy/marketers", "PolicyPermission/marketers", "RoleSubjectBinding/marketers"]],
  [["PolicyGroup:*"], ["PolicyGroup/growth"]],
  [
    ["1001", "gr?wth"],
    ["Policy/columns-full", "PolicyGroup/growth", "RoleSubjectBinding/columns-full"],
  ],
  [["market", "(.*)"], []],
])("--only %j takes %j", async (only, expected) => {
  const world = await belowEngine();
  seedAccount(world.emulator);
  const { declared } = await importBeside(world, {}, { from: "treasuredata", only });

  expect(Object.keys(declared)).toEqual(expected.map((key) => `treasuredata:${key}`));
});
