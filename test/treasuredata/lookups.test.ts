import { startEmulator } from "../../emulator";
import { treasuredata } from "../../provider";
import { failure } from "../support/fixtures";

// Outside a Pulumi run all look-ups share one session, so they share one account too.
let emulator;
beforeAll(async () => {
  emulator = await startEmulator({ treasuredata: { blankDescription: "null" } });
  Object.assign(process.env, emulator.env);
  for (const name of ["Twin", "Twin"]) emulator.treasuredata.addPolicy({ name });
});
afterAll(() => emulator.close());

test.each([{ name: "Columns full" }, { id: 1001 }, { id: "1001" }])(
  "getPolicy(%j) gives the id as a string",
  async (args) => {
    expect(await treasuredata.getPolicy(args)).toEqual({ id: "1001", name: "Columns full", description: "" });
  },
);

test("getPolicy finds a policy that was made after the list was read", async () => {
  await treasuredata.getPolicy({ id: 1001 });
  const { id } = emulator.treasuredata.addPolicy({ name: "Later" });
  expect((await treasuredata.getPolicy({ name: "Later" })).id).toBe(String(id));
});

test.each([{ email: "ADMIN@example.com" }, { id: 101 }])(
  "getUser(%j) gives the user and their subject",
  async (args) => {
    expect(await treasuredata.getUser(args)).toEqual({
      id: "101",
      email: "admin@example.com",
      name: "Example Admin",
      administrator: true,
      subject: "user:admin@example.com",
    });
  },
);

test("getDatabase gives the id that a permission needs", async () => {
  expect(await treasuredata.getDatabase({ name: "marketing" })).toEqual({ id: "202", name: "marketing" });
});

test.each([
  ["getPolicy", { name: "Column full" }, 'Did you mean "Columns full"?'],
  ["getPolicy", { name: "Twin" }, "1002, 1003. Use one of these ids."],
  ["getUser", { email: "analist@example.com" }, 'Did you mean "analyst@example.com"?'],
  ["getUser", { id: 101, email: "admin@example.com" }, "but not both"],
  ["getDatabase", { name: "sale" }, "does not exist (404).\nCheck the name"],
  ["getDatabase", {}, "name is required."],
])("%s(%j) fails and names the fix", async (lookup, args, advice) => {
  expect(await failure(treasuredata[lookup](args))).toContain(advice);
});
