import { caller, start, times } from "./calls";

const actor = "admin@example.com";
const grant = (object_id: string, ...permissions: string[]) => ({ object_type: "Dashboard", object_id, permissions });
const newRole = (fields = {}) => ({
  name: "Sales",
  created_by_email: actor,
  privileges: [],
  permissions: [],
  ...fields,
});
const change = (fields = {}) => ({ updated_by_email: actor, ...fields });
const newUser = (fields = {}) => ({
  first_name: "New",
  last_name: "Hire",
  email: "New+Hire@example.com",
  invited_by_email: actor,
  ...fields,
});

async function setUp(periscope = {}) {
  const emulator = await start({ periscope });
  const { PERISCOPE_BASE_URL, PERISCOPE_SITE, PERISCOPE_API_KEY } = emulator.env;
  const api = caller(`${PERISCOPE_BASE_URL}/api`, { "HTTP-X-PARTNER-AUTH": `${PERISCOPE_SITE}:${PERISCOPE_API_KEY}` });
  async function pages(path: string) {
    const all = [(await api.get(path)).body];
    while (all.at(-1).next_page_start) {
      all.push((await api.get(`${path}?next_page_start=${encodeURIComponent(all.at(-1).next_page_start)}`)).body);
    }
    return all;
  }
  return { emulator, api, pages, state: emulator.periscope };
}

it.each([undefined, "example_site:wrong", "other:emulator-periscope-key"])(
  "gives the header %s a 403",
  async (auth) => {
    const { api } = await setUp();
    expect((await api.get("/v2/users", undefined, { "HTTP-X-PARTNER-AUTH": auth })).status).toBe(403);
  },
);

it("answers 404 while the API is off", async () => {
  expect((await (await setUp({ apiEnabled: false })).api.get("/v1/roles")).status).toBe(404);
});

describe("users", () => {
  it("come 100 to a page, with an email as the cursor, and all 20,000 arrive", async () => {
    const { state, pages, api } = await setUp();
    times(19_996, (at) => state.addUser({ email: `Staff+${at}@example.com` }));
    const all = await pages("/v2/users");
    expect(all).toHaveLength(200);
    expect(all[0]).toMatchObject({
      total_users: 20_000,
      users_this_page: 100,
      next_page_start: "Staff+96@example.com",
    });
    expect(all.flatMap(({ users }) => users.map(({ id }) => id))).toEqual(state.users.map(({ id }) => id));
    expect((await api.get("/v2/users?next_page_start=Staff+96@example.com")).status).toBe(400);
  });

  it("show their roles in four shapes, and have no id in a write's answer", async () => {
    const { api, state } = await setUp();
    const created = await api.post("/v2/users", newUser());
    const id = state.everyoneId;
    const path = `/v2/users/${state.users.at(-1).id}`;
    const updated = await api.put(path, {});
    expect([created.status, created.body.id, created.body.roles]).toEqual([201, undefined, [id]]);
    expect([updated.body.id, updated.body.roles]).toEqual([undefined, [[id, "Everyone"]]]);
    expect((await api.get("/v2/users")).body.users.at(-1).roles).toEqual([{ id, role: "Everyone" }]);
    expect((await api.get(path)).body.roles).toEqual([{ id, name: "Everyone" }]);
  });

  it("can come back with an id, a lowered email, and an update answer that is not JSON", async () => {
    const { api, state } = await setUp({ createdUserId: "present", emailCase: "lowered", userUpdateReply: "notJson" });
    const { id } = (await api.post("/v2/users", newUser())).body;
    const reply = await api.put(`/v2/users/${id}`, { first_name: "Old" });
    expect(() => reply.body).toThrow();
    expect(state.user(id)).toMatchObject({ email: "new+hire@example.com", first_name: "Old" });
  });

  it.each([
    [{ last_name: undefined }, 400],
    [{ email: "nobody" }, 400],
    [{ invited_by_email: "analyst@example.com" }, 400],
    [{ roles: ["Everyone"] }, 400],
    [{ email: "ANALYST@example.com" }, 409],
  ])("are not created with %j", async (fields, status) => {
    const { api, state } = await setUp();
    expect([(await api.post("/v2/users", newUser(fields))).status, state.users.length]).toEqual([status, 4]);
  });

  it.each([
    ["always", ["role-everyone", "role-read"]],
    ["fallback", ["role-read"]],
  ])("keep omitted roles, take a list whole and reset on [] (Everyone: %s)", async (everyone, held) => {
    const { api, state } = await setUp({ everyone });
    const user = state.addUser({ email: "a@example.com", roles: ["role-analyst"] });
    await api.put(`/v2/users/${user.id}`, { roles: ["role-read"] });
    await api.put(`/v2/users/${user.id}`, { first_name: "A", email: "b@example.com" });
    expect(user).toMatchObject({ roles: held, first_name: "A", email: "a@example.com" });
    await api.put(`/v2/users/${user.id}`, { roles: [] });
    expect(user.roles).toEqual(["role-everyone"]);
  });

  it("are a 400 on GET and a 404 on PUT and DELETE once deleted", async () => {
    const { api } = await setUp();
    const path = "/v2/users/user-2";
    expect((await api.delete(path)).body).toEqual({ message: "User removed from example_site" });
    const replies = [await api.get(path), await api.put(path, {}), await api.delete(path)];
    expect(replies.map(({ status }) => status)).toEqual([400, 404, 404]);
  });
});

describe("roles", () => {
  it("echo their author when written, and have is_custom only when read", async () => {
    const { api } = await setUp();
    const { status, body } = await api.post("/v1/roles/", newRole());
    expect([status, body.created_by_email, body.is_custom]).toEqual([201, actor, undefined]);
    const read = (await api.get(`/v1/roles/${body.id}`)).body;
    expect([read.created_by_email, read.is_custom]).toEqual([undefined, true]);
  });

  it.each([
    [{ name: "Business User" }, 400],
    [{ name: "Taken" }, 409],
    [{ privileges: undefined }, 400],
    [{ created_by_email: undefined, create_by_email: actor }, 400],
    [{ created_by_email: "stranger@example.com" }, 400],
    [{ permissions: [grant("nowhere", "read_dashboards")] }, 400],
    [{ permissions: [grant("dashboard-1", "read_dashbords")] }, 400],
  ])("are not created with %j", async (fields, status) => {
    const { api, state } = await setUp();
    state.addRole({ name: "Taken" });
    expect([(await api.post("/v1/roles", newRole(fields))).status, state.roles.length]).toEqual([status, 6]);
  });

  it.each([
    ["role-1", change({ name: "Taken" }), 400],
    ["role-1", change({ name: "Discovery" }), 400],
    ["role-1", { name: "Other" }, 400],
    ["role-admin", change({ description: "d" }), 400],
    ["role-everyone", change({ name: "Everyone" }), 400],
    ["role-everyone", change({ privileges: [] }), 200],
    ["role-9", change(), 404],
  ])("PUT %s %j gives %s", async (id, body, status) => {
    const { api, state } = await setUp();
    for (const name of ["Sales", "Taken"]) state.addRole({ name });
    expect((await api.put(`/v1/roles/${id}`, body)).status).toBe(status);
  });

  const [one, two, three] = [1, 2, 3].map((at) => grant(`dashboard-${at}`, "read_dashboards"));
  const pdf = grant("dashboard-1", "download_pdf");
  it.each([
    [{ roleUpdate: "replace" }, [pdf]],
    [{ roleUpdate: "replace", emptyEntries: "kept" }, [pdf, grant("dashboard-3")]],
    [{ roleUpdate: "merge" }, [two, pdf]],
    [{ roleUpdate: "append" }, [grant("dashboard-1", "read_dashboards", "download_pdf"), two, three]],
  ])("are updated as %j says, and keep what a PUT omits", async (options, after) => {
    const { api, state } = await setUp(options);
    const role = state.addRole({ name: "Sales", description: "d", permissions: [one, two, three] });
    await api.put(`/v1/roles/${role.id}`, change({ permissions: [pdf, grant("dashboard-3")] }));
    await api.put(`/v1/roles/${role.id}`, change({ name: "Revenue" }));
    expect(role).toMatchObject({ name: "Revenue", description: "d", permissions: after });
  });

  it.each([
    ["dropped", ["download_pdf"]],
    ["kept", ["download_pdf", "fly"]],
  ])("can have an unknown permission %s", async (unknownPermissions, names) => {
    const { api, state } = await setUp({ unknownPermissions });
    await api.post("/v1/roles", newRole({ permissions: [grant("dashboard-1", "download_pdf", "fly")] }));
    expect(state.role("Sales").permissions).toEqual([grant("dashboard-1", ...names)]);
  });

  it("can be listed with the misspelt key and without those that have no dashboard", async () => {
    const { api, state } = await setUp({ privilegesKey: "privilges", roleList: "omitsWithoutDashboards" });
    const hidden = state.addRole({ name: "Hidden" });
    const { roles } = (await api.get("/v1/roles")).body;
    expect(roles.map(({ name }) => name)).toEqual(["Admin", "Everyone", "Analyst", "Business User", "Read"]);
    expect([roles[0].privileges, roles[0].privilges.length]).toEqual([undefined, 2]);
    expect((await api.get(`/v1/roles/${hidden.id}`)).body.privileges).toEqual([]);
  });

  it.each([
    ["exact", 1],
    ["contains", 2],
    ["ignored", 6],
  ])("are filtered by name: %s", async (nameFilter, count) => {
    const { api, state } = await setUp({ nameFilter });
    state.addRole({ name: "Readers" });
    expect((await api.get("/v1/roles?name=Read")).body.roles).toHaveLength(count);
  });

  it("leave their members when deleted, unless that is refused or they are built in", async () => {
    const { api, state } = await setUp({ deleteHeldRole: "refused" });
    const { id } = state.addRole({ name: "Sales" });
    const user = state.addUser({ email: "a@example.com", roles: [id] });
    expect((await api.delete(`/v1/roles/${id}`)).status).toBe(400);
    state.options.deleteHeldRole = "unassigns";
    expect((await api.delete("/v1/roles/role-read")).status).toBe(400);
    expect((await api.delete(`/v1/roles/${id}`)).body).toEqual({ message: "role removed from example_site" });
    expect([user.roles, (await api.get(`/v1/roles/${id}`)).status]).toEqual([["role-everyone"], 404]);
  });
});

it("pages roles and dashboards by id, each with its own counters", async () => {
  const { pages } = await setUp({ pageSize: 2 });
  expect((await pages("/v1/roles")).map((page) => page.roles_this_page)).toEqual([2, 2, 1]);
  expect(await pages("/v1/dashboards")).toMatchObject([
    { total_items: 3, items_this_page: 2, next_page_start: "dashboard-3" },
    { dashboards: [{ name: "Operations" }], next_page_start: null },
  ]);
});

describe("test_mode", () => {
  it("validates every kind of write and changes nothing", async () => {
    const { api, state, emulator } = await setUp();
    state.addRole({ name: "Old" });
    const before = JSON.stringify(state);
    const replies = [
      await api.post("/v2/users?test_mode=true", newUser()),
      await api.put("/v2/users/user-2?test_mode=true", { roles: ["role-1"] }),
      await api.delete("/v2/users/user-2?test_mode=true"),
      await api.post("/v1/roles?test_mode=true", newRole()),
      await api.put("/v1/roles/role-1?test_mode=true", change({ name: "New" })),
      await api.delete("/v1/roles/role-1?test_mode=true"),
    ];
    for (const { body } of replies) expect(body).toEqual({ message: "Action would have completed successfully" });
    expect((await api.post("/v1/roles?test_mode=true", newRole({ name: "Old" }))).status).toBe(409);
    expect([JSON.stringify(state), emulator.requests.filter(({ write }) => write)]).toEqual([before, []]);
  });

  it("can really create, and is then logged as a write", async () => {
    const { api, state, emulator } = await setUp({ dryRun: "writes" });
    expect((await api.post("/v1/roles?test_mode=true", newRole())).body.id).toBe(state.role("Sales").id);
    expect(emulator.requests[0].write).toBe(true);
  });
});
