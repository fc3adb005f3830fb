import { caller, passTime, start, times } from "./calls";

const role = (role_id: string, fields = {}) => ({ role_id, name: role_id, description: "d", tasks: [], ...fields });
const tasks = (...ids: string[]) => ids.map((task_id) => ({ task_id }));

async function setUp(mparticle = {}) {
  const emulator = await start({ mparticle });
  const { env } = emulator;
  const signIn = (fields = {}) =>
    caller(env.MPARTICLE_TOKEN_URL).post("", {
      client_id: env.MPARTICLE_CLIENT_ID,
      client_secret: env.MPARTICLE_CLIENT_SECRET,
      audience: "https://api.mparticle.com",
      grant_type: "client_credentials",
      ...fields,
    });
  const authorization = `Bearer ${(await signIn()).body.access_token}`;
  const at = (org, account) =>
    caller(`${env.MPARTICLE_BASE_URL}/platform/v2/organizations/${org}/accounts/${account}`, { authorization });
  const api = at(env.MPARTICLE_ORG_ID, env.MPARTICLE_ACCOUNT_ID);
  const put = (...roles) => api.put("/roles", { roles });
  const v1 = caller(`${env.MPARTICLE_BASE_URL}/v1`, { authorization });
  return { emulator, state: emulator.mparticle, signIn, at, api, put, v1 };
}

it("issues an eight-hour token for the right credentials and audience, which is not a write", async () => {
  const { emulator, signIn } = await setUp();
  expect((await signIn()).body).toMatchObject({ expires_in: 28800, token_type: "Bearer" });
  expect((await signIn({ client_secret: "wrong" })).status).toBe(401);
  expect((await signIn({ grant_type: "password" })).status).toBe(400);
  expect((await signIn({ audience: "eu1" })).text).toContain("Service not enabled within domain");
  expect(emulator.requests.filter(({ write }) => write)).toEqual([]);
});

it("keeps a token valid through a rotation, until it expires", async () => {
  const { api, state } = await setUp();
  state.credentials.clientSecret = "rotated";
  expect((await api.get("/roles")).status).toBe(200);
  passTime(28_800_000);
  expect((await api.get("/roles")).status).toBe(401);
});

it("refuses a token after expireTokens", async () => {
  const { api, state } = await setUp();
  state.expireTokens();
  expect((await api.get("/tasks")).status).toBe(401);
});

it("has one manifest for the organisation, and none for another", async () => {
  const { at, put, state, api } = await setUp();
  await put(role("a"));
  expect((await at(1001, 9).get("/roles")).body.roles).toHaveLength(1);
  expect((await at(9, 2001).get("/roles")).status).toBe(403);
  state.options.accounts = "own";
  expect((await at(1001, 9).get("/roles")).status).toBe(404);
  state.options.apiEnabled = false;
  expect((await api.get("/roles")).status).toBe(403);
});

it("lists the 32 documented tasks with null labels", async () => {
  const { body } = await (await setUp()).api.get("/tasks");
  expect(body).toHaveLength(32);
  expect(body).toContainEqual({ task_id: "tieredevents:*", display_name: null, description: null });
});

it("replaces the whole manifest, adds user:core, and keeps only the unknown fields that are sent back", async () => {
  const { put, state } = await setUp();
  for (const role_id of ["gone", "kept", "stripped"]) state.addRole({ role_id, colour: "red" });
  const { body } = await put(role("kept", { colour: "red", tasks: tasks("rules:*") }), role("stripped"));
  expect(state.roles).toEqual([
    role("kept", { colour: "red", tasks: tasks("user:core", "rules:*") }),
    role("stripped", { tasks: tasks("user:core") }),
  ]);
  expect(body.last_modified_on).toMatch(/^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d$/);
});

it("accepts 100 roles with fields of the greatest length", async () => {
  const { put, state } = await setUp();
  await put(...times(100, (at) => role(String(at).padEnd(64, "x"), { description: "x".repeat(256) })));
  expect(state.roles).toHaveLength(100);
});

it.each([
  ["a long id", [role("x".repeat(65), { name: "a" })], 400, "ID field exceeds"],
  ["a long name", [role("a", { name: "x".repeat(65) })], 400, "Name field exceeds"],
  ["a long description", [role("a", { description: "x".repeat(257) })], 400, "Description field exceeds"],
  ["an empty name", [role("a", { name: "" })], 400, "Name field is empty"],
  ["no description", [role("a", { description: undefined })], 400, "Description field is empty"],
  ["no id", [role(undefined, { name: "a" })], 400, "role_id"],
  ["a space in an id", [role("a b")], 400, "restricted characters"],
  ["an unknown task", [role("a", { tasks: tasks("rules:edit") })], 400, "Tasks not found"],
  ["tasks as strings", [role("a", { tasks: ["rules:*"] })], 400, "tasks.0"],
  ["a repeated id", [role("a"), role("a", { name: "b" })], 400, "more than once"],
  ["a repeated name", [role("a"), role("b", { name: "a" })], 409, "Conflict"],
  ["101 roles", times(101, (at) => role(`r${at}`)), 400, "at most 100"],
])("refuses %s and changes nothing", async (_, roles, status, message) => {
  const { put, state } = await setUp();
  const reply = await put(...roles);
  expect([reply.status, reply.body.errors[0].message]).toEqual([status, expect.stringContaining(message)]);
  expect([state.roles, state.version]).toEqual([[], 1]);
});

it("refuses a body that is not JSON in the vendor's words", async () => {
  const { api } = await setUp();
  expect((await api.put("/roles", "{")).text).toContain("Invalid JSON syntax in custom role manifest");
});

it.each(["assigned", "membership"])("voids a PUT that drops a held role (%s)", async (heldWording) => {
  const { put, state } = await setUp({ heldWording });
  state.held.add(state.addRole({ role_id: "held" }).role_id);
  const { status, text } = await put(role("new"));
  expect([status, text]).toEqual([400, expect.stringContaining(heldWording)]);
  expect(state.roles.map(({ role_id }) => role_id)).toEqual(["held"]);
});

it.each([
  ["absent", undefined, 200],
  ["ignored", 1, 200],
  ["enforced", 1, 400],
])("with version %s, shows %s and answers a stale PUT with %s", async (version, shown, status) => {
  const { api, state } = await setUp({ version });
  const stale = (await api.get("/roles")).body;
  expect(stale.version).toBe(shown);
  state.edit(() => undefined);
  expect((await api.put("/roles", stale)).status).toBe(status);
  expect((await api.put("/roles", (await api.get("/roles")).body)).status).toBe(200);
  expect(state.version).toBe(status === 200 ? 4 : 3);
});

it.each([
  [{ emptyDescription: "accepted" }, role("a", { description: "" }), 200],
  [{ emptyTasks: "refused" }, role("a"), 400],
  [{ retiredTasks: "accepted" }, role("old", { tasks: tasks("retired:*") }), 200],
  [{ retiredTasks: "accepted" }, role("other", { tasks: tasks("retired:*") }), 400],
  [{ retiredTasks: "refused" }, role("old", { tasks: tasks("retired:*") }), 400],
])("with %j answers %j with %s", async (options, sent, status) => {
  const { put, state } = await setUp(options);
  state.addRole({ role_id: "old", tasks: tasks("retired:*") });
  expect((await put(sent)).status).toBe(status);
});

it.each([
  ["list", { status: 200, body: { roles: [], last_modified_by: "admin@example.com" } }],
  ["null", { status: 200, body: { roles: null, last_modified_on: null, last_modified_by: null } }],
  ["notFound", { status: 404 }],
])("can show an empty manifest as %s, until the first role", async (emptyManifest, reply) => {
  const { api, put } = await setUp({ emptyManifest });
  expect(await api.get("/roles")).toMatchObject(reply);
  await put(role("a"));
  expect((await api.get("/roles")).body).toMatchObject({
    roles: [{ role_id: "a" }],
    last_modified_on: expect.any(String),
  });
});

it.each(["Retry-After", "RetryAfter"])("allows 100 requests a minute, then sends %s", async (waitHeader) => {
  const { api } = await setUp({ waitHeader });
  passTime(0);
  const allowed = await Promise.all(times(100, () => api.get("/roles")));
  expect(allowed.filter(({ status }) => status !== 200)).toEqual([]);
  expect(allowed.map(({ headers }) => headers.get("x-mp-rate-limit-percentage-used"))).toContain("100");
  passTime(20_000);
  const { status, headers } = await api.get("/roles");
  expect([status, headers.get(waitHeader), headers.get("x-mp-rate-limit-exceeded")]).toEqual([429, "40", "org"]);
  passTime(40_000);
  expect((await api.get("/roles")).status).toBe(200);
});

describe("the Platform API's user list", () => {
  it("has everybody at once, and needs no Custom Roles grant", async () => {
    const { v1, state } = await setUp({ apiEnabled: false });
    state.addUser({ email: "New@example.com", first_name: "New" });
    const { data, ...envelope } = (await v1.get("/users?accountId=2001")).body;
    expect(envelope).toEqual({ dataType: "user", errors: null });
    expect(data.map(({ email }) => email)).toEqual(
      ["admin", "analyst", "engineer", "marketer", "New"].map((name) => `${name}@example.com`),
    );
    expect(data.at(-1)).toEqual({ email: "New@example.com", first_name: "New", last_name: "User", data_type: "user" });
  });

  it.each([
    [{}, "", {}, 401],
    [{}, "?accountId=2001", { authorization: "Bearer old" }, 401],
    [{ platformApi: false }, "?accountId=2001", {}, 403],
    [{}, "?accountId=9", {}, 404],
  ])("with %j answers %j and %j with %s", async (options, query, headers, status) => {
    const { v1, api } = await setUp(options);
    const body = { data: null, errors: [{ code: expect.any(String), message: expect.any(String) }] };
    expect(await v1.get(`/users${query}`, undefined, headers)).toMatchObject({ status, body });
    expect((await api.get("/roles")).status).toBe(200);
  });
});
