import { setTimeout as sleep } from "node:timers/promises";
import { vendor } from "../../provider/adobe/client";
import { patchSubjects, subjectOf } from "../../provider/adobe/subjects";
import { quickSession } from "../support/fast-stack";
import { failure, writes } from "../support/fixtures";
import { binding, membersOf, setUp, users } from "./program";

async function withRole(switches = {}, members: string[] = []) {
  const setting = await setUp(switches, { shuffle: true });
  const { id } = setting.adobe.addRole({ name: "Stewards" });
  for (const member of members) setting.adobe.addSubject(id, member.replace("user:", ""));
  return { ...setting, id, held: () => membersOf(setting.adobe.role(id)) };
}

test("sends users, credentials and groups in one bare array, and never a replace", async () => {
  const { emulator, stack, id, held } = await withRole();
  await stack.up(binding(id, ["user:A1@AdobeID", "api-integration:B2@techacct.adobe.com", "group:9001"]));
  expect(held()).toEqual(["api-integration:B2@techacct.adobe.com", "ims-group:9001", "user:A1@AdobeID"]);
  await stack.destroy();
  expect(held()).toEqual([]);
  expect(writes(emulator).map(({ body }) => body.map(({ op }) => op).join())).toEqual([
    "add,add,add",
    "remove,remove,remove",
  ]);
});

describe.each(["offset", "oneBased", "cursor", "none"])("when members are paged by %s", (subjectPaging) => {
  test.each([
    [0, 5],
    [1, 5],
    [5, 5],
    [6, 5],
    [23, 5],
    [4, 1],
    [200, 100],
  ])("an exclusive binding finds all of %i unmanaged members in pages of %i", async (count, maxPageSize) => {
    const { stack, id, held } = await withRole({ subjectPaging, maxPageSize }, users(count));
    await stack.up(binding(id, ["group:9001"], { exclusive: true }));
    expect(held()).toEqual(["ims-group:9001"]);
  });
});

test("reads the members at Adobe's own page size if ours is refused", async () => {
  const { emulator, stack, id, held } = await withRole({}, users(45));
  emulator.inject({ path: "/subjects", when: ({ query }) => "limit" in query, status: 400, times: Infinity });
  await stack.up(binding(id, [], { exclusive: true }));
  expect(held()).toEqual([]);
});

test("a failed page is an error, and no member drops out of state", async () => {
  const { emulator, stack, id } = await withRole({ maxPageSize: 2 });
  await stack.up(binding(id, users(5)));
  emulator.inject({ when: ({ query }) => query.start === "4", status: 500, times: Infinity });
  expect(await failure(stack.refresh())).toContain("could not list its members");
  expect(Object.keys(stack.state.get("members").outputs.subjects)).toEqual(users(5));
});

test("a removal does not hide another member from a read that is paging through the role", async () => {
  const { emulator, id, held } = await withRole({ maxPageSize: 2 }, users(5));
  const { api } = quickSession(emulator.env).connect(vendor);
  let removal;
  // Between two pages, the removal gets every chance to go first.
  const remove = () => Promise.race([(removal = patchSubjects(api, id, "remove", users(1))), sleep(300)]);
  emulator.inject({ path: "/subjects", applied: true, run: remove });
  const seen = (await api.subjects(id)).map(subjectOf);
  await removal;
  expect(held()).toEqual(users(4, 1));
  expect(seen).toEqual(expect.arrayContaining(users(4, 1)));
});

test("600 members take three requests", async () => {
  const { emulator, stack, id, held } = await withRole();
  await stack.up(binding(id, users(600)));
  expect([held(), writes(emulator).length]).toEqual([users(600), 3]);
});

test("finds a size of request that Adobe takes", async () => {
  const { stack, id, held } = await withRole({ maxSubjectOperations: 10 });
  await stack.up(binding(id, users(45)));
  expect(held()).toEqual(users(45));
});

test.each(["accepted", "refused"])("sends only the difference when repeats are %s", async (repeatedMembership) => {
  const [first, second, third] = users(3);
  const { adobe, emulator, stack, id, held } = await withRole({ repeatedMembership }, [first, third]);
  await stack.up(binding(id, [first, second]));
  adobe.removeSubject(id, second.replace("user:", ""));
  await stack.destroy();
  expect(held()).toEqual([third]);
  expect(writes(emulator).map(({ body }) => body.length)).toEqual([1, 1]);
});

test.each([{ applied: true, drop: true }, { applied: true, status: 502 }, { drop: true }])(
  "adds each member once after %j",
  async (fault) => {
    const { emulator, stack, id, held } = await withRole({ repeatedMembership: "refused" });
    emulator.inject({ method: "PATCH", ...fault });
    await stack.up(binding(id, users(2)));
    expect([held(), stack.id("members")]).toEqual([users(2), id]);
  },
);

test.each([
  ["refused", /could not add user:nobody@AdobeID to role .*Unknown user/],
  ["dropped", /missing: subjects: user:nobody@AdobeID/],
])("names a subject that Adobe has %s, and keeps the granted ones in state", async (unknownSubjects, message) => {
  const { adobe, stack, id, held } = await withRole({ unknownSubjects });
  const known = `user:${adobe.users[1].id}`;
  expect(await failure(stack.up(binding(id, [known, "user:nobody@AdobeID"])))).toMatch(message);
  expect(held()).toEqual([known]);
  await stack.destroy();
  expect(held()).toEqual([]);
});

test("even an exclusive binding leaves a kind of member that it does not know", async () => {
  const { adobe, stack, id, held } = await withRole({}, users(1));
  adobe.addSubject(id, "7", "robot");
  await stack.up(binding(id, [], { exclusive: true }));
  expect(held()).toEqual(["robot:7"]);
  expect((await stack.refresh()).changes).toEqual({});
});

test("binds a system role, but never takes it from the credential in use", async () => {
  const { adobe, stack } = await setUp();
  const system = adobe.role("Sandbox Administrators");
  const before = membersOf(system);
  expect(await failure(stack.preview(binding(system.id, users(1), { exclusive: true })))).toContain(
    "credential in use",
  );
  await stack.up(binding(system.id, users(1)));
  expect(membersOf(system)).toEqual([...before, ...users(1)]);
});

test.each([
  ["analyst@example.com", 'Write "user:<email or IMS id>"'],
  ["ABC@AdobeID", 'Write "user:<email or IMS id>"'],
  ["ims-group:1", '"group:<name or id>"'],
  ["user:", 'cannot be "user:"'],
])("refuses the subject %s", async (subject, message) => {
  const { stack, id } = await withRole();
  expect(await failure(stack.preview(binding(id, [subject])))).toContain(message);
});

test("takes the ids of Business and Federated accounts as they are", async () => {
  const { stack, id, held } = await withRole();
  const subjects = [`user:${"A1".repeat(12)}@example.com`, `user:${"B2".repeat(12)}@0f1e2d3c4b5a69780a495fab.e`];
  await stack.up(binding(id, subjects));
  expect(held()).toEqual(subjects);
});

test("refuses a role that does not exist", async () => {
  const { stack } = await setUp();
  expect(await failure(stack.preview(binding("Stewards", users(1))))).toContain('has no role with the id "Stewards"');
});

test("the import option adopts members without a write", async () => {
  const { emulator, stack, id } = await withRole({}, users(2));
  expect(await failure(stack.up(binding(id, users(3), {}, { import: id })))).toContain("only in the program");
  await stack.up(binding(id, users(2), {}, { import: id }));
  expect([stack.id("members"), writes(emulator)]).toEqual([id, []]);
});
