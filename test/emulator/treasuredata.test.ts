import { times } from "./calls";
import { setUp } from "./treasuredata-account";

it("needs TD1 and a master key, and refuses in the vendor's error shape", async () => {
  const { api, v3, state } = await setUp({ apiEnabled: false });
  const { body } = await v3.get("/user/show", undefined, { authorization: state.credentials.apiKey });
  expect(body).toMatchObject({ message: "Authentication failed", severity: "error", status_code: 401 });
  expect([(await api.get("/policies")).status, (await v3.get("/user/show")).status]).toEqual([403, 200]);
  state.options.keyKind = "writeOnly";
  expect((await v3.get("/user/show")).status).toBe(403);
});

it("looks up users, databases and connections", async () => {
  const { v3, state } = await setUp();
  expect((await v3.get("/user/show")).body).toMatchObject({ email: "admin@example.com", account_owner: true });
  expect((await v3.get("/user/list")).body).toMatchObject({ users: state.users });
  state.options.userList = "bare";
  expect((await v3.get("/user/list")).body).toMatchObject(state.users);
  expect((await v3.get("/database/list")).body.databases[0]).not.toHaveProperty("id");
  expect((await v3.get("/database/show/sales")).body.id).toBe("201");
  expect((await v3.get("/database/show/nowhere")).status).toBe(404);
  expect((await v3.get("/connections/lookup?name=warehouse")).body).toEqual({ id: 501 });
});

describe("policies", () => {
  it("are created, renamed and deleted with 200 each time", async () => {
    const { api } = await setUp();
    const created = await api.post("/policies", { policy: { name: "🔑".repeat(255), description: "d" } });
    const path = `/policies/${created.body.id}`;
    const replies = [created, await api.patch(path, { policy: { name: "b" } }), await api.delete(path)];
    expect(replies.map(({ status }) => status)).toEqual([200, 200, 200]);
    expect(replies[2].body).toEqual({ id: 1003, account_id: 123, name: "b", description: "d", user_count: 0 });
    expect((await api.get(path)).status).toBe(404);
  });

  it.each([
    [{}, { name: "unwrapped" }, 422],
    [{}, { policy: { name: "x".repeat(256) } }, 422],
    [{}, { policy: { name: "Analysts" } }, 409],
    [{ duplicateNames: "allowed" }, { policy: { name: "Analysts" } }, 200],
  ])("with %j, POST %j gives %s", async (options, body, status) => {
    expect((await (await setUp(options)).api.post("/policies", body)).status).toBe(status);
  });

  it.each([
    ["empty", ""],
    ["null", null],
    ["absent", undefined],
  ])("show a blank description as %s", async (blankDescription, shown) => {
    const { api, path } = await setUp({ blankDescription });
    expect((await api.get(path)).body.description).toBe(shown);
  });

  it("hold column permissions, and can be listed by tag", async () => {
    const { api, path, policy } = await setUp();
    const set = (...column_permissions) => api.patch(`${path}/column_permissions`, { column_permissions });
    await set({ tags: ["pii"], masking: "hash" });
    expect((await set({ tags: [], masking: "stars" })).status).toBe(422);
    expect((await api.get(`${path}/column_permissions`)).body).toEqual([{ tags: ["pii"], masking: "hash" }]);
    expect((await api.get("/policies?column_permission_tag=pii")).body).toMatchObject([{ id: policy.id }]);
  });
});

describe("permissions", () => {
  const audience = (operation: string) => ({ audience_id: "143856", operation });
  const databases = (ids: string) => ({ operation: "query", ids });
  const download = (ids?: string) => ({ operation: "download", ids });

  it.each(["kept", "wiped"])("give the guide's two replies when omitted types are %s", async (omittedTypes) => {
    const { grant } = await setUp({ omittedTypes });
    const first = { ProfilesApiToken: [audience("full")], SegmentAllFolders: [audience("view"), audience("edit")] };
    const second = { ...first, SegmentAllFolders: [], SegmentFolder: [{ id: "498708", operation: "view" }] };
    expect((await grant(first)).body).toEqual(first);
    expect((await grant(second)).body).toEqual(second);
    expect((await grant({ SegmentFolder: [] })).body.ProfilesApiToken).toEqual(
      omittedTypes === "kept" ? first.ProfilesApiToken : undefined,
    );
  });

  it.each([
    { Databasez: [] },
    { Journeys: [{ operation: "run" }] },
    { Journeys: [audience("view")] },
    { Journey: [{ operation: "view" }] },
    { Journey: [{ operation: "view", audience_id: 1 }] },
    { Databases: [{ operation: "query" }] },
    { Databases: [{ operation: "query", ids: ["201"] }] },
  ])("refuse %j and store none of the request", async (bad) => {
    const { grant, policy } = await setUp();
    expect((await grant({ Segmentation: [{ operation: "full" }], ...bad })).status).toBe(422);
    expect(policy.permissions).toEqual({});
  });

  it("accept an unknown type that the policy already holds", async () => {
    const { grant, policy } = await setUp({ omittedTypes: "wiped" });
    policy.permissions = { Future: [{ operation: "use", scope: "all" }] };
    expect((await grant(policy.permissions)).body).toEqual({ Future: [{ operation: "use", scope: "all" }] });
  });

  it.each([
    [{ fullReadsBack: "restricted" }, "Sources", [{ operation: "full" }], [{ operation: "restricted" }]],
    [{ unknownPermissions: "dropped" }, "Future", [{ operation: "use" }], undefined],
    [{ unknownPermissions: "kept" }, "Future", [{ operation: "use" }], [{ operation: "use" }]],
    [{ impliedView: true }, "Journey", [audience("edit")], [audience("edit"), audience("view")]],
    [{}, "Authentications", [{ operation: "full" }], [{ operation: "full" }]],
    [{ impliedUse: true }, "Authentications", [{ operation: "full" }], [{ operation: "full" }, { operation: "use" }]],
    [{ impliedUse: true }, "Segmentation", [{ operation: "full" }], [{ operation: "full" }]],
    [{}, "Databases", [download("201")], [download("201")]],
    [{ downloadIds: "refused" }, "Databases", [download("201")], undefined],
    [{ downloadIds: "refused" }, "Databases", [download()], [download()]],
    [{ downloadIds: "dropped" }, "Databases", [download("201"), databases("201")], [download(), databases("201")]],
    [{ idLists: "joined" }, "Databases", [databases("202"), databases("201")], [databases("201,202")]],
    [{ idLists: "split" }, "Databases", [databases("201,202")], [databases("201"), databases("202")]],
    [{ unknownDatabases: "dropped" }, "Databases", [databases("201,9")], [databases("201")]],
    [{ unknownDatabases: "refused" }, "Databases", [databases("201,9")], undefined],
  ])("are stored as %j says", async (options, type, sent, stored) => {
    const { grant, policy } = await setUp(options);
    await grant({ [type]: sent });
    expect(policy.permissions[type]).toEqual(stored);
  });
});

describe("members", () => {
  it("are attached and detached from either side", async () => {
    const { api, path, policy } = await setUp();
    await api.post(`${path}/users/102`);
    await api.post(`/users/103${path}`);
    await api.post(`/users/103${path}`);
    await api.delete(`/users/102${path}`);
    expect((await api.post(`${path}/users/999`)).status).toBe(404);
    expect(policy.user_ids).toEqual([103]);
    expect((await api.get(`${path}/users`)).body).toEqual([
      { user_id: 103, account_id: 123, email: "engineer@example.com", name: "Example Engineer" },
    ]);
  });

  it("are replaced by the bulk writers, which differ in their id types", async () => {
    const { api, path, policy, state } = await setUp();
    policy.user_ids.push(101);
    expect((await api.patch(`${path}/users`, { user_ids: ["102"] })).status).toBe(422);
    expect((await api.patch("/users/103/policies", { policy_ids: [policy.id] })).status).toBe(422);
    await api.patch(`${path}/users`, { user_ids: [102] });
    await api.patch("/users/103/policies", { policy_ids: [String(policy.id)] });
    expect(state.policies.map(({ user_ids }) => user_ids)).toEqual([
      [101, 102, 104],
      [102, 103],
    ]);
  });

  it("can have a repeat, and the deletion of their policy, refused", async () => {
    const { api, path } = await setUp({ repeatedMembership: "refused", deleteHeldPolicy: "refused" });
    const pair = `${path}/users/102`;
    const replies = [await api.delete(pair), await api.post(pair), await api.post(pair), await api.delete(path)];
    expect(replies.map(({ status }) => status)).toEqual([404, 200, 409, 422]);
  });

  it("show the total of their policies and no email, 5,000 at once", async () => {
    const { api, state, path, policy } = await setUp();
    const user_ids = times(5000, (at) => state.addUser({ email: `staff${at}@example.com` }).id);
    Object.assign(policy, { user_ids, permissions: { Journeys: [{ operation: "view" }] } });
    state.addPolicy({
      name: "More",
      user_ids,
      permissions: { Journeys: [{ operation: "view" }, { operation: "edit" }] },
    });
    const last = (await api.get("/users")).body.at(-1);
    expect([last.email, last.permissions]).toEqual([undefined, state.policy("More").permissions]);
    expect((await api.get(`${path}/users`)).body).toHaveLength(5000);
  });
});

it("makes a policy group from a name alone, and finds it by id or taggable name", async () => {
  const { api, path, policy, state } = await setUp();
  expect((await api.post("/policy_groups", { name: "Data team", description: "d" })).status).toBe(422);
  const group = `/policy_groups/${(await api.post("/policy_groups", { name: "Data team" })).body.id}`;
  expect((await api.patch(group, { description: "d" })).status).toBe(422);
  expect((await api.patch(`${group}/policies`, { policy_ids: [String(policy.id)] })).status).toBe(422);
  await api.patch(group, { name: "Data team", description: "d" });
  await api.patch(`${group}/policies`, { policy_ids: [policy.id] });
  expect((await api.get("/policy_groups/data_team")).body).toMatchObject({ description: "d", policy_count: 1 });
  await api.delete(path);
  expect((await api.get(`${group}/policies`)).body).toEqual({ policy_ids: [] });
  expect(await api.delete(group)).toMatchObject({ status: 200, text: "" });
  expect(state.policyGroups).toEqual([]);
});

describe("column rules", () => {
  const all = [{ tags: [], except: true }];
  const none = [{ tags: [] }];

  it.each([
    ["accepted", 200, []],
    ["refused", 422, all],
    ["ignored", 200, all],
  ])("have an empty list %s", async (emptyColumnRules, status, after) => {
    const { api, path } = await setUp({ emptyColumnRules });
    const rules = `${path}/column_permissions`;
    await api.patch(rules, { column_permissions: all });
    const reply = await api.patch(rules, { column_permissions: [] });
    expect([reply.status, (await api.get(rules)).body]).toEqual([status, after]);
    expect((await api.patch(rules, { column_permissions: none })).body).toEqual(none);
  });

  it.each([
    ["asSent", [[], all, none, []]],
    ["empty", [[], all, [], []]],
    ["rule", [none, all, none, none]],
  ])("that open no column read back %s, in a new policy too", async (noColumnsReadsBack, expected) => {
    const { api, path } = await setUp({ noColumnsReadsBack });
    const rules = `${path}/column_permissions`;
    const reads = [(await api.get(rules)).body];
    for (const column_permissions of [all, none, []]) {
      reads.push((await api.patch(rules, { column_permissions })).body);
      expect((await api.get(rules)).body).toEqual(reads.at(-1));
    }
    expect(reads).toEqual(expected);
  });
});

describe("Delegated Admin", () => {
  const blank = { delegated_admin: false, delegated_policy_groups: [], policy_group_tags: [] };
  const delegate = () => ({ delegated_admin: true, delegated_policy_groups: ["apac"], policy_group_tags: ["apac"] });

  it("gives every user three fields, which lose a group that is deleted", async () => {
    const { api, v3, state } = await setUp();
    state.addPolicyGroup({ name: "APAC" });
    state.addUser({ email: "delegate@example.com", ...delegate() });
    const last = async () => (await v3.get("/user/list")).body.users.at(-1);
    expect((await v3.get("/user/show")).body).toMatchObject(blank);
    expect(await last()).toMatchObject({ ...delegate(), administrator: false });
    await api.delete("/policy_groups/apac");
    expect(await last()).toMatchObject({ ...blank, delegated_admin: true });
  });

  it.each([
    ["forbidden", 403],
    ["notFound", 404],
  ])("when %s, answers %s for groups and leaves the fields out", async (policyGroups, status) => {
    const { api, v3, state } = await setUp({ policyGroups });
    const group = `/policy_groups/${state.addPolicyGroup({ name: "APAC" }).id}`;
    Object.assign(state.users[0], delegate());
    const replies = [
      await api.get("/policy_groups"),
      await api.post("/policy_groups", { name: "EMEA" }),
      await api.get(`${group}/policies`),
      await api.delete(group),
    ];
    expect(replies.map((reply) => reply.status)).toEqual(times(4, () => status));
    expect([state.policyGroups.length, (await api.get("/policies")).status]).toEqual([1, 200]);
    for (const path of ["/user/list", "/user/show"]) expect((await v3.get(path)).text).not.toMatch(/delegated|_tags/);
  });
});
