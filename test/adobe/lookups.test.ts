import { adobe as lookups } from "../../provider";
import { currentRun } from "../../provider/core/program/run";
import { quickSession } from "../support/fast-stack";
import { emulated, failure } from "../support/fixtures";

async function setUp(switches = {}) {
  const emulator = await emulated({ adobe: switches });
  jest.spyOn(currentRun(), "session", "get").mockReturnValue(quickSession(emulator.env));
  return emulator.adobe;
}

test("getRole finds a system role by name and by id", async () => {
  const { id, name, permissionSets } = (await setUp()).role("Sandbox Administrators");
  const expected = {
    id,
    name,
    description: "",
    roleType: "system-defined",
    permissionSets,
    sandboxes: ["prod"],
    labels: [],
  };
  expect([await lookups.getRole({ name }), await lookups.getRole({ id })]).toEqual([expected, expected]);
});

test("getRole never guesses", async () => {
  const adobe = await setUp();
  const twins = [adobe.addRole({ name: "Twin" }), adobe.addRole({ name: "Twin" })];
  const message = await failure(lookups.getRole({ name: "Twin" }));
  for (const { id } of twins) expect(message).toContain(id);
  expect(await failure(lookups.getRole({ name: "Twim" }))).toContain('Did you mean "Twin"?');
  expect(await failure(lookups.getRole({}))).toContain("id or its name");
});

test("getPermissionSets lists those of every product, in order", async () => {
  const adobe = await setUp();
  const set = { id: "approve-journeys", name: "Approve", category: "Journeys", permissions: [] };
  adobe.products.push({ id: "2", name: "Journeys", serviceCode: "cjm", "permission-sets": [set] });
  const { permissionSets } = await lookups.getPermissionSets();
  expect(permissionSets.map(({ id }) => id)).toEqual(adobe.permissionSets.map(({ id }) => id).sort());
  expect(permissionSets[0]).toEqual({ id: "approve-journeys", name: "Approve", category: "Journeys" });
});

test("getUser turns an email in any letter case into a subject", async () => {
  const { id, email } = (await setUp()).addUser({ email: "data+eu@example.com" });
  expect(await lookups.getUser({ email: "Data+EU@example.com" })).toEqual({ id, email, subject: `user:${id}` });
});

test("getUser says where users are added", async () => {
  await setUp();
  expect(await failure(lookups.getUser({ email: "nobody@example.com" }))).toMatch(
    /nobody@example.com.*\n.*Admin Console/,
  );
});

test("getUser says which API the credential lacks", async () => {
  const adobe = await setUp();
  adobe.scopes = adobe.scopes.filter((scope) => scope !== "user_management_sdk");
  expect(await failure(lookups.getUser({ email: "analyst@example.com" }))).toContain("User Management API");
});
