import { startEmulator } from "../../emulator";
import { periscope } from "../../provider";
import { failure } from "../support/fixtures";
import { wireGrant } from "./site";

// Outside a Pulumi run all look-ups share one session, so they share one site too.
let emulator;
beforeAll(async () => {
  const switches = {
    privilegesKey: "privilges",
    roleList: "omitsWithoutDashboards",
    userPageSize: 2,
    pageSize: 2,
  } as const;
  emulator = await startEmulator({ periscope: switches });
  Object.assign(process.env, emulator.env);
  const site = emulator.periscope;
  site.addRole({ name: "Viewers", description: "Reads", permissions: [wireGrant("dashboard-1", "download_pdf")] });
  site.addUser({ email: "Data+EU@example.com", roles: [site.addRole({ name: "Unlisted" }).id] });
  site.addRole({ name: "Unlisted and unheld" });
  site.addDashboard({ name: "Marketing" });
});
afterAll(() => emulator.close());

test("getRole gives a custom role by name or id", async () => {
  const viewers = {
    id: "role-1",
    name: "Viewers",
    description: "Reads",
    isCustom: true,
    privileges: {},
    dashboards: [{ dashboardId: "dashboard-1", permissions: ["download_pdf"] }],
  };
  expect(await periscope.getRole({ name: "Viewers" })).toEqual(viewers);
  expect(await periscope.getRole({ id: "role-1" })).toEqual(viewers);
});

test("getRole gives a built-in role with its privileges, however the list spells the key", async () => {
  expect(await periscope.getRole({ name: "Admin" })).toMatchObject({
    id: "role-admin",
    isCustom: false,
    privileges: { AdminAccess: ["view_cached_tables", "manage_databases"] },
  });
});

test("getRole finds a role that the list leaves out, through a holder or by id", async () => {
  expect((await periscope.getRole({ name: "Unlisted" })).id).toBe("role-2");
  expect((await periscope.getRole({ id: "role-3" })).name).toBe("Unlisted and unheld");
});

test("getUser finds a user on the last page, in any letter case", async () => {
  const found = await periscope.getUser({ email: "data+eu@EXAMPLE.com" });
  expect(found).toEqual({
    id: "user-5",
    email: "Data+EU@example.com",
    firstName: "Example",
    lastName: "User",
    roleIds: ["role-2"],
    subject: "user:data+eu@example.com",
  });
  expect(await periscope.getUser({ id: "user-5" })).toEqual(found);
});

test("getDashboard gives a dashboard by name or id", async () => {
  const operations = { id: "dashboard-3", name: "Operations", description: "" };
  expect(await periscope.getDashboard({ name: "Operations" })).toEqual(operations);
  expect(await periscope.getDashboard({ id: "dashboard-3" })).toEqual(operations);
});

test.each([
  ["getRole", { name: "Viewer" }, 'no role with the name "Viewer". Did you mean "Viewers"?'],
  ["getRole", { id: "1234567" }, 'no role with the id "1234567"'],
  ["getRole", {}, "Give the role's id or its name"],
  ["getUser", { email: "analist@example.com" }, 'Did you mean "analyst@example.com"?'],
  ["getDashboard", { name: "Revenu" }, 'Did you mean "Revenue"?'],
  ["getDashboard", { name: "Marketing" }, "dashboard-2, dashboard-4. Use one of these ids."],
])("%s(%j) fails and names the fix", async (lookup, args, advice) => {
  expect(await failure(periscope[lookup](args))).toContain(advice);
});
