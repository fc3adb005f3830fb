import { setUp } from "./treasuredata-account";

describe("a policy group's people", () => {
  /** The analyst (102) is in the group and has its policy. The engineer (103) administers it. */
  async function withGroup(options = {}) {
    const account = await setUp(options);
    const { state, policy, v3 } = account;
    const group = state.addPolicyGroup({ name: "DG 02", policy_ids: [policy.id] });
    const [, member, admin, other] = state.users;
    policy.user_ids = [member.id];
    member.policy_group_tags = [group.taggable_name];
    Object.assign(admin, { delegated_admin: true, delegated_policy_groups: [group.taggable_name] });
    const tag = () => `/policy_group_tags/${encodeURIComponent(group.taggable_name)}`;
    const ids = async (list = "users") => (await v3.get(`${tag()}/${list}`)).body.user_ids;
    const set = (list: string, ...user_ids) => v3.patch(`${tag()}/${list}`, { user_ids });
    const flag = (change: string, { email }) => v3.post(`/user/delegated_admin/${change}/${encodeURIComponent(email)}`);
    return { ...account, group, member, admin, other, ids, set, flag };
  }

  it.each([
    [{}, [["102"], ["103"]], "dg_02"],
    [{ groupUserIds: "numbers" }, [[102], [103]], "dg_02"],
    [{ taggableNames: "name" }, [["102"], ["103"]], "DG 02"],
    [{ groupsOnUsers: "name" }, [["102"], ["103"]], "DG 02"],
  ])("with %j are listed by tag and shown on the users", async (options, expected, shown) => {
    const { ids, v3 } = await withGroup(options);
    expect([await ids(), await ids("delegated_admins")]).toEqual(expected);
    const [, member, admin] = (await v3.get("/user/list")).body.users;
    expect([member.policy_group_tags, admin.delegated_policy_groups]).toEqual([[shown], [shown]]);
  });

  it.each([
    [{}, 204, ["104"], [102]],
    [{ groupPatch: "adds" }, 204, ["102", "104"], [102]],
    [{ groupPatchReply: "ids", leavingGroup: "detaches" }, 200, ["104"], []],
  ])("with %j are written by PATCH", async (options, status, members, holders) => {
    const { ids, set, policy } = await withGroup(options);
    expect([(await set("users", "104")).status, await ids(), policy.user_ids]).toEqual([status, members, holders]);
  });

  it("stay as they are after a PATCH with an unknown user or a number", async () => {
    const { ids, set } = await withGroup();
    const replies = [await set("users", "104", "999"), await set("users", 104)];
    expect([replies.map(({ status }) => status), await ids()]).toEqual([[404, 422], ["102"]]);
  });

  it.each([
    [{}, 404],
    [{ unknownTags: "empty" }, 200],
    [{ policyGroups: "forbidden" }, 403],
  ])("with %j are a %s for an unknown tag", async (options, status) => {
    expect((await (await withGroup(options)).v3.get("/policy_group_tags/none/users")).status).toBe(status);
  });

  it.each([
    ["refused", ["103"], undefined],
    ["promoted", ["104"], true],
    ["kept", ["104"], undefined],
  ])("have an admin without the flag %s", async (adminWithoutFlag, admins, flag) => {
    const { ids, set, other } = await withGroup({ adminWithoutFlag });
    await set("delegated_admins", "104");
    expect([await ids("delegated_admins"), other.delegated_admin]).toEqual([admins, flag]);
  });

  it.each([
    ["leavesGroups", []],
    ["keepsGroups", ["103"]],
  ])("are promoted and demoted by address, with demotion %s", async (demotion, admins) => {
    const { flag, ids, admin, other } = await withGroup({ demotion });
    expect((await flag("add", other)).body).toEqual({ user_email: other.email, delegated_admin: true });
    await flag("remove", admin);
    expect([other.delegated_admin, admin.delegated_admin, await ids("delegated_admins")]).toEqual([
      true,
      false,
      admins,
    ]);
  });

  it.each([
    ["accepted", 200],
    ["refused", 422],
  ])("have a needless promotion %s", async (needlessPromotion, status) => {
    const { flag, admin } = await withGroup({ needlessPromotion });
    expect((await flag("add", admin)).status).toBe(status);
  });

  it.each([
    ["kept", "dg_02", ["102"]],
    ["moved", "emea", ["102"]],
    ["orphaned", "emea", []],
  ])("have their tag %s by a rename", async (renamedGroupTag, tag, members) => {
    const { api, group, ids } = await withGroup({ renamedGroupTag });
    await api.patch(`/policy_groups/${group.id}`, { name: "EMEA" });
    expect([group.taggable_name, await ids()]).toEqual([tag, members]);
  });

  it("can keep the tag of a deleted group", async () => {
    const { api, group, member } = await withGroup({ deletedGroupTags: "kept" });
    expect([(await api.delete(`/policy_groups/${group.id}`)).status, member.policy_group_tags]).toEqual([
      200,
      ["dg_02"],
    ]);
  });
});

describe("a user's permissions", () => {
  const direct = { WorkflowProject: [{ operation: "edit" }] };
  const granted = { Databases: [{ operation: "manage" }] };
  const operations = (grants) => grants.map(({ operation }) => operation);

  async function withHolder(options = {}) {
    const account = await setUp(options);
    const user = account.state.addUser({ email: "holder@example.com", permissions: direct });
    Object.assign(account.policy, { permissions: granted, user_ids: [102, user.id] });
    return { ...account, user, read: async (id = user.id) => (await account.api.get(`/users/${id}`)).body };
  }

  it.each([
    ["total", { ...direct, ...granted }, granted],
    ["direct", direct, {}],
    ["policies", granted, granted],
  ])("are the %s ones, in the list and the look-up alike", async (userPermissions, expected, ofAnalyst) => {
    const { api, v3, read } = await withHolder({ userPermissions });
    const list = (await api.get("/users")).body;
    expect([list.at(-1).permissions, list[1].permissions]).toEqual([expected, ofAnalyst]);
    expect(await read()).toEqual(list.at(-1));
    expect((await v3.get("/user/list")).text).not.toContain("permissions");
  });

  it("can list the operations that others include", async () => {
    const { permissions } = await (await withHolder({ impliedUserPermissions: true })).read();
    expect(operations(permissions.WorkflowProject)).toEqual(["edit", "run", "view"]);
    expect(operations(permissions.Databases)).toEqual(["manage", "edit", "query", "download"]);
  });

  it("can be everything for an administrator", async () => {
    const { body } = await (await withHolder({ administratorPermissions: "everything" })).api.get("/users");
    expect([body[0].permissions.Segmentation, body[2].permissions]).toEqual([[{ operation: "full" }], {}]);
  });

  it("can come without policies, and without the users who have nothing", async () => {
    const { api, read, state } = await withHolder({ userPolicies: "absent", usersWithoutAccess: "omitted" });
    const { id } = state.addUser({ email: "nothing@example.com" });
    const { body, text } = await api.get("/users");
    expect([body.length, text.includes("policies"), await read(id)]).toEqual([5, false, {}]);
  });

  it.each([
    ["forbidden", 403],
    ["notFound", 404],
  ])("can be %s while policies still work", async (userAccess, status) => {
    const { api } = await withHolder({ userAccess });
    const replies = await Promise.all(["/users", "/users/102", "/users/102/policies"].map((path) => api.get(path)));
    expect(replies.map((reply) => reply.status)).toEqual([status, status, 200]);
  });

  const sent = { SegmentFolder: [{ operation: "view", id: "42" }] };
  it.each([
    ["merges", 200, { ...direct, ...sent }],
    ["replaces", 200, sent],
    ["refused", 403, direct],
    ["ignored", 200, direct],
  ])("are written by a PATCH under the reading %s", async (userPermissionsPatch, status, expected) => {
    const { api, user } = await withHolder({ userPermissionsPatch });
    expect([(await api.patch(`/users/${user.id}/permissions`, sent)).status, user.permissions]).toEqual([
      status,
      expected,
    ]);
  });

  it.each([
    granted,
    { MasterSegmentConfigs: [{ operation: "owner_manage" }] },
    { SegmentFolder: [{ operation: "view" }] },
  ])("cannot be given %j directly", async (body) => {
    const { api, user } = await withHolder();
    expect([(await api.patch(`/users/${user.id}/permissions`, body)).status, user.permissions]).toEqual([422, direct]);
  });
});
