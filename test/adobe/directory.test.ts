import { declare } from "../support/declaration";
import { failure } from "../support/fixtures";
import { membersOf, setUp } from "./program";

const asked = ({ requests }) =>
  requests
    .filter(({ path }) => path.includes("usermanagement"))
    .map(({ path }) => path.replace(/.*usermanagement|\/[^/]*AdobeOrg/g, ""));

async function withPeople(count, switches = {}) {
  const setting = await setUp(switches);
  const users = Array.from({ length: count }, (_, at) => setting.adobe.addUser({ email: `p${at}@example.com` }));
  const roles = ["One", "Two", "Three"].map((name) => setting.adobe.addRole({ name }));
  const bind = (subjects) =>
    Object.fromEntries(
      roles.map(({ id, name }) => [name, declare("adobe:RoleSubjectBinding", { roleId: id, subjects })]),
    );
  const [subjects, ids] = [users.map(({ email }) => `user:${email}`), users.map(({ id }) => `user:${id}`)];
  return { ...setting, roles, bind, subjects, ids };
}

test("a few addresses are looked up one by one, once for the whole run, and only when they are new", async () => {
  const { emulator, stack, bind, subjects } = await withPeople(3);
  await stack.up(bind(subjects.slice(0, 2)));
  expect(asked(emulator)).toHaveLength(2);
  emulator.requests = [];
  await stack.up(bind(subjects));
  expect(asked(emulator)).toEqual([expect.stringMatching(/^\/organizations\/users\/p2/)]);
});

test("many addresses take one list", async () => {
  const { emulator, stack, bind, subjects, roles, ids } = await withPeople(30, { directoryPageSize: 20 });
  await stack.up(bind(subjects));
  expect(asked(emulator)).toEqual(["/users/0", "/users/1"]);
  expect(roles.map(membersOf)).toEqual([ids, ids, ids]);
});

test.each([2, 30])("where replies lack the id, the deprecated list gives it for %i people", async (count) => {
  const { stack, bind, subjects, roles, ids } = await withPeople(count, { userIds: "absent", deprecatedPageSize: 4 });
  await stack.up(bind(subjects));
  expect(membersOf(roles[0])).toEqual(ids);
});

test.each([{}, { groupIds: "absent" }, { groupTypes: "absent" }])(
  "a group is bound by name under %j",
  async (switches) => {
    const { adobe, stack, bind, roles } = await withPeople(0, switches);
    await stack.up(bind(["group:Data team"]));
    expect(membersOf(roles[0])).toEqual([`ims-group:${adobe.groups[0].groupId}`]);
    expect(await failure(stack.preview(bind(["group:_org_admin"])))).toContain("Adobe has no group:_org_admin");
    expect(await failure(stack.preview(bind(["group:data Team"])))).toContain('Did you mean "group:Data team"?');
    adobe.groups[0].groupName = "Renamed";
    await stack.destroy();
    expect(membersOf(roles[0])).toEqual([]);
  },
);

test("a listed address that two identities have is an error, as is a name that two groups have", async () => {
  const { adobe, stack, bind, subjects } = await withPeople(6);
  adobe.addUser({ email: "p0@example.com", type: "federatedID" });
  adobe.addGroup({ groupName: "Data team" });
  const message = await failure(stack.preview(bind([...subjects, "group:Data team"])));
  expect(message).toContain("more than one user:p0@example.com");
  expect(message).toContain("more than one group:Data team");
});

test("after a long Retry-After, the directory is left alone for the rest of the run", async () => {
  const { emulator, stack, bind, subjects } = await withPeople(30, { directoryRetryAfter: 120 });
  await failure(stack.up(bind(subjects)));
  expect(asked(emulator)).toHaveLength(1);
});

test("a credential without the User Management API is told what to write", async () => {
  const { stack, bind, subjects } = await withPeople(1, { directoryReadable: false });
  expect(await failure(stack.preview(bind(subjects)))).toContain("or write users and groups by id");
});

test.each(["matched", "preferred"])("a user name is not taken for an address (%s)", async (userNames) => {
  const { adobe, stack, bind, roles } = await withPeople(0, { userNames });
  adobe.addUser({ email: "Ann.Lee@example.com", username: "alee@example.com" });
  expect(await failure(stack.up(bind(["user:alee@example.com"])))).toContain('write "user:ann.lee@example.com"');
  const { id } = adobe.addUser({ email: "alee@example.com", username: "alex" });
  await stack.up(bind(["user:alee@example.com"]));
  expect(membersOf(roles[0])).toEqual([`user:${id}`]);
});

describe.each(["fromOne", "fromZero", "headerFromOne"])("when the deprecated list counts %s", (deprecatedUserPages) => {
  test.each([1, 6, 9, 10])("every page of %i users is read", async (deprecatedPageSize) => {
    const switches = { userIds: "absent", deprecatedUserPages, deprecatedPageSize };
    const { stack, bind, subjects, roles, ids } = await withPeople(6, switches);
    await stack.up(bind(subjects));
    expect(membersOf(roles[0])).toEqual(ids);
  });
});

test.each([1, 6])("a removed user in the deprecated list is left out, among %i", async (count) => {
  const { adobe, stack, bind, subjects, roles } = await withPeople(count, {
    userIds: "absent",
    deprecatedUserList: "all",
  });
  adobe.removeUser(adobe.user("p0@example.com").id);
  expect(await failure(stack.preview(bind(subjects)))).toContain("Adobe has no user:p0@example.com");
  const { id } = adobe.addUser({ email: "p0@example.com" });
  await stack.up(bind(subjects));
  expect(membersOf(roles[0])).toEqual(expect.arrayContaining([`user:${id}`]));
  expect(membersOf(roles[0])).toHaveLength(count);
});
