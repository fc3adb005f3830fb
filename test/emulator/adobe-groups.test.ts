import { directory } from "./adobe-account";
import { add, analyst, dataOf, forGroup, forUser, profile, remove } from "./adobe-commands";

const team = "Data team";
const engineer = "engineer@example.com";

/** The analyst is in the team, and the team holds a role. */
async function withTeam(options = {}) {
  const account = await directory(options);
  const { state, role } = account;
  state.user(analyst).groups = [team];
  state.addSubject(role.id, "9001", "ims-group");
  return {
    ...account,
    group: state.group(team),
    inside: (name = team) => state.members(name).map(({ email }) => email),
  };
}

describe("a user command", () => {
  it("adds and removes groups, profiles and admin groups by name", async () => {
    const { run, state } = await withTeam();
    const admin = "_product_admin_Adobe Experience Platform";
    await run(forUser(engineer, add(team, admin), remove(profile)));
    expect(state.user(engineer)).toMatchObject({ groups: [team, admin], profiles: [] });
    await run(forUser(engineer, remove(team), add(profile)));
    expect(state.user(engineer)).toMatchObject({ groups: [admin], profiles: [profile] });
  });

  it.each(["_org_admin", "_compartment_admin", "_compartment_viewer", "_product_admin_Nothing", "9001"])(
    "can neither give nor take %s",
    async (name) => {
      const { run, state } = await withTeam();
      const before = dataOf(state);
      for (const step of [add(team, name), remove(name)]) {
        expect(await run(forUser("admin@example.com", step))).toBe("error.group.not_found");
      }
      expect(dataOf(state)).toBe(before);
    },
  );

  it("that removes all leaves only the system administrator's role", async () => {
    const { run, state } = await withTeam();
    await run(forUser("admin@example.com", add(team, "_support_admin"), { remove: "all" }));
    expect(state.users[0]).toMatchObject({ groups: ["_org_admin"], profiles: [] });
  });
});

describe("a group command", () => {
  it("creates a group with members and a profile", async () => {
    const { run, state, inside } = await withTeam();
    const steps = [
      { createUserGroup: { description: "Ours" } },
      { add: { user: [engineer], productConfiguration: [profile] } },
    ];
    expect(await run(forGroup("New", ...steps))).toBe("success");
    expect(state.group("New")).toEqual({ groupId: 9002, groupName: "New", description: "Ours", profiles: [profile] });
    expect(inside("New")).toEqual([engineer]);
  });

  it("changes the members of a product profile", async () => {
    const { run, state } = await withTeam();
    await run(forGroup(profile, { remove: { user: [analyst] } }));
    expect(state.user(analyst).profiles).toEqual([]);
  });

  it.each([
    ["ignoreIfAlreadyExists", undefined],
    ["updateIfAlreadyExists", "Ours"],
  ])("with %s keeps a group that exists", async (option, description) => {
    const { run, state } = await withTeam();
    expect(await run(forGroup(team, { createUserGroup: { option, description: "Ours" } }))).toBe("success");
    expect(state.groups).toEqual([{ groupId: 9001, groupName: team, description }]);
  });

  it.each([
    ["error.usergroup.already_exists", {}, forGroup(team, { createUserGroup: {} })],
    ["error.usergroup.already_exists", {}, forGroup(team, { updateUserGroup: { name: profile } })],
    ["error.command.malformed", {}, forGroup("_mine", { createUserGroup: {} })],
    ["error.command.malformed", { newGroupName: "required" }, forGroup("New", { createUserGroup: {} })],
    ["error.command.string.too_long", {}, forGroup("a".repeat(256), { createUserGroup: {} })],
    ["error.usergroup.not_found", {}, forGroup("9001", { add: { user: [engineer] } })],
    ["error.usergroup.not_found", {}, forGroup("_org_admin", { add: { user: [engineer] } })],
    ["error.group.not_found", {}, forGroup(team, { add: { user: [engineer], productConfiguration: ["None"] } })],
    ["error.user.nonexistent", {}, forGroup(team, { add: { user: [engineer, "nobody@example.com"] } })],
    [
      "error.usergroup.user_list.invalid",
      { unknownGroupMembers: "skipped" },
      forGroup(team, { add: { user: ["nobody@example.com"] } }),
    ],
    ["error.internal.add", { maxGroupMembers: 3 }, forGroup(profile, { add: { user: [engineer] } })],
  ])("fails with %s (%#)", async (code, options, command) => {
    const { run, state } = await withTeam(options);
    const before = dataOf(state);
    expect([await run(command), dataOf(state)]).toEqual([code, before]);
  });

  it("can skip an unknown address with a warning", async () => {
    const { action, inside } = await withTeam({ unknownGroupMembers: "skipped" });
    const { body } = await action([forGroup(team, { add: { user: ["nobody@example.com", engineer] } })]);
    expect(body).toMatchObject({
      result: "success",
      warnings: [{ index: 0, step: 0, warningCode: "warning.user.nonexistent" }],
    });
    expect(inside()).toEqual([analyst, engineer]);
  });

  it.each([
    ["same", 9001],
    ["new", 9002],
  ])("renames a group with its members, under the %s id", async (renamedGroupId, groupId) => {
    const { run, group, inside } = await withTeam({ renamedGroupId });
    await run(forGroup(team, { updateUserGroup: { name: "Renamed" } }, { add: { user: [engineer] } }));
    expect([group, inside("Renamed"), inside()]).toEqual([{ groupId, groupName: "Renamed" }, [analyst, engineer], []]);
  });

  it.each([
    ["leaveRoles", 0],
    ["keepRoles", 1],
  ])("deletes a group and runs no later step, with deletedGroups %s", async (deletedGroups, subjects) => {
    const { run, state, role, inside } = await withTeam({ deletedGroups });
    expect(await run(forGroup(team, { deleteUserGroup: {} }, { add: { user: [engineer] } }))).toBe("success");
    expect([state.groups, inside(), role.subjects.length]).toEqual([[], [], subjects]);
  });
});

it.each([
  ["accepted", [], []],
  ["refused", ["error.user.already_exists", "error.usergroup.user_list.invalid"], []],
  ["warned", [], ["warning.user.already_exists", "warning.usergroup.user_list.invalid"]],
])("has a repeated membership write %s", async (repeatedGroupMembership, errorCodes, warningCodes) => {
  const { action, state } = await withTeam({ repeatedGroupMembership, commandOrder: "asSent" });
  const before = dataOf(state);
  const { body } = await action([forUser(analyst, add(team)), forGroup(team, { remove: { user: [engineer] } })]);
  expect((body.errors ?? []).map(({ errorCode }) => errorCode)).toEqual(errorCodes);
  expect((body.warnings ?? []).map(({ warningCode }) => warningCode)).toEqual(warningCodes);
  expect(dataOf(state)).toBe(before);
});

describe("a read-only group", () => {
  it.each([
    ["update", forGroup(team, { updateUserGroup: { name: "Renamed" } })],
    ["remove", forGroup(team, { deleteUserGroup: {} })],
    ["add_user", forGroup(team, { add: { user: [engineer] } })],
    ["add_user", forUser(engineer, add(team))],
    ["remove_user", forGroup(team, { remove: { user: [analyst] } })],
    ["remove_user", forUser(analyst, remove(team))],
  ])("refuses %s (%#)", async (change, command) => {
    const { run, state, group } = await withTeam();
    group.isReadOnly = true;
    const before = dataOf(state);
    expect([await run(command), dataOf(state)]).toEqual([`error.usergroup.readonly.${change}_not_allowed`, before]);
  });

  it("still takes a profile, and can refuse the rest with a 400", async () => {
    const { action, group } = await withTeam({ readOnlyReply: "badRequest" });
    group.isReadOnly = true;
    const reply = await action([
      forGroup(team, { add: { productConfiguration: [profile] } }),
      forUser(engineer, add(team)),
    ]);
    expect(reply).toMatchObject({ status: 400, body: { result: "partial", errors: [{ index: 1 }] } });
    expect(group.profiles).toEqual([profile]);
  });
});

it.each([
  ["refused", "error.usergroup.readonly.add_user_not_allowed", [analyst]],
  ["writable", "success", [analyst, engineer]],
  ["ignored", "success", [analyst]],
])("treats a group from directory sync as %s", async (syncedGroups, result, members) => {
  const { run, group, inside } = await withTeam({ syncedGroups });
  group.synced = true;
  expect([await run(forUser(engineer, add(team))), inside()]).toEqual([result, members]);
});
