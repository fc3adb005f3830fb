import { setUp } from "./adobe-account";
import { times } from "./calls";

const fields = { name: "Stewards", description: "d", roleType: "user-defined" };
const grants = { permissionSets: ["manage-schemas"], sandboxes: ["prod"], subjectAttributes: { labels: ["core/S1"] } };
const none = { permissionSets: [], sandboxes: [], subjectAttributes: { labels: [] } };
const add = (value: string, path = "/user") => ({ op: "add", path, value });

describe("signing in", () => {
  it("takes a form with comma-separated scopes", async () => {
    const { signIn } = await setUp();
    expect((await signIn()).body).toMatchObject({ token_type: "bearer", expires_in: 86399 });
    const refused = [
      signIn({ client_secret: "x" }),
      signIn({ scope: "openid AdobeID" }),
      signIn({}, "application/json"),
    ];
    expect((await Promise.all(refused)).map(({ status, body }) => `${status} ${body.error}`)).toEqual([
      "400 invalid_client",
      "400 invalid_scope",
      "400 invalid_request",
    ]);
  });

  it("gives a JWT that names the technical account, and takes no other", async () => {
    const { signIn, state, api } = await setUp();
    const [header, payload, signature] = (await signIn()).body.access_token.split(".");
    const claims = JSON.parse(Buffer.from(payload, "base64url").toString());
    const { clientId, technicalAccountId } = state.credentials;
    expect(claims).toMatchObject({ client_id: clientId, user_id: technicalAccountId, expires_in: "86399000" });
    const edited = Buffer.from(JSON.stringify({ ...claims, user_id: "other" })).toString("base64url");
    const authorization = `Bearer ${header}.${edited}.${signature}`;
    expect((await api.get("/roles", undefined, { authorization })).status).toBe(401);
  });

  it("can give an opaque token", async () => {
    const { signIn, api } = await setUp({ tokenFormat: "opaque" });
    expect((await signIn()).body.access_token).not.toContain(".");
    expect((await api.get("/roles")).status).toBe(200);
  });

  it.each([
    ["authorization", undefined, "403010"],
    ["authorization", "Bearer old", "401013"],
    ["x-api-key", undefined, "403000"],
    ["x-api-key", "other", "403003"],
    ["x-gw-ims-org-id", undefined, "400003"],
    ["x-gw-ims-org-id", "other@AdobeOrg", "403025"],
    ["x-gw-ims-org-id", "other", "403027"],
  ])("%s: %s gives %s", async (header, value, code) => {
    const { status, body } = await (await setUp()).api.get("/roles", undefined, { [header]: value });
    expect([status, body.error_code]).toEqual([Number(code.slice(0, 3)), code]);
  });

  it("can need a sandbox header, an administrator and a fresh token", async () => {
    const { api, state } = await setUp({ sandboxHeader: "required" });
    const status = async (sandbox?) => (await api.get("/roles", undefined, { "x-sandbox-name": sandbox })).status;
    expect([await status(), await status("prod")]).toEqual([400, 200]);
    state.options.administrator = false;
    expect(await status("prod")).toBe(403);
    state.expireTokens();
    expect(await status("prod")).toBe(401);
  });
});

describe("roles", () => {
  it.each([
    [{}, 200, grants],
    [{ createReply: "created", postLabels: "ignored" }, 201, { ...grants, subjectAttributes: { labels: [] } }],
    [{ postGrants: "ignored", postLabels: "ignored" }, 200, none],
  ])("are created as %j says", async (options, status, stored) => {
    const { api, state } = await setUp(options);
    expect(await api.post("/roles/", { ...fields, ...grants })).toMatchObject({ status, body: { etag: null } });
    expect(state.role("Stewards")).toMatchObject(stored);
  });

  it.each([
    ["honoured", grants, grants],
    ["honoured", {}, none],
    ["ignored", grants, { permissionSets: ["view-schemas"], sandboxes: ["dev"] }],
    ["cleared", grants, none],
    ["refused", {}, { permissionSets: ["view-schemas"], sandboxes: ["dev"] }],
  ])("with PUT grants %s, %j is stored as %j", async (putGrants, sent, stored) => {
    const { api, path, role } = await setUp({ putGrants });
    await api.put(`${path}/`, { ...fields, ...sent });
    expect(role).toMatchObject({ ...fields, ...stored });
  });

  it.each([
    [{}, { description: undefined }, 400, ["view-schemas"]],
    [{}, { name: "Sandbox Administrators" }, 409, ["view-schemas"]],
    [{ duplicateNames: "allowed" }, { name: "Sandbox Administrators" }, 200, []],
    [{}, { permissionSets: ["manage-shemas"] }, 400, ["view-schemas"]],
    [{}, { sandboxes: ["nowhere"] }, 400, ["view-schemas"]],
    [{}, { subjectAttributes: { labels: ["S1"] } }, 400, ["view-schemas"]],
    [{ putGrants: "refused" }, { permissionSets: ["manage-schemas"] }, 400, ["view-schemas"]],
    [{ putGrants: "refused" }, { sandboxes: [] }, 400, ["view-schemas"]],
    [{ putGrants: "refused" }, { subjectAttributes: { labels: [] } }, 400, ["view-schemas"]],
    [{ unknownGrants: "dropped" }, { permissionSets: ["fly"] }, 200, []],
    [{ unknownGrants: "kept" }, { permissionSets: ["fly"] }, 200, ["fly"]],
  ])("with %j, a PUT of %j gives %s", async (options, sent, status, sets) => {
    const { api, path, role } = await setUp(options);
    expect([(await api.put(path, { ...fields, ...sent })).status, role.permissionSets]).toEqual([status, sets]);
  });

  it.each(["wrapped", "bare", "array", "refused", "ignored"])("take only the %s PATCH", async (rolePatch) => {
    const { api, path, role } = await setUp({ rolePatch });
    const bare = (value: string) => add(value, "/description");
    for (const body of [{ operations: [bare("wrapped")] }, bare("bare"), [bare("array")]]) await api.patch(path, body);
    expect(role.description).toBe(["refused", "ignored"].includes(rolePatch) ? "" : rolePatch);
    expect(role.permissionSets).toEqual(["view-schemas"]);
  });

  it.each([
    ["refused", ["dev"]],
    ["honoured", ["prod"]],
  ])("have a PATCH of grants %s", async (patchGrants, sandboxes) => {
    const { api, path, role } = await setUp({ patchGrants });
    await api.patch(path, { operations: [add("prod", "/sandboxes"), { ...add("dev", "/sandboxes"), op: "remove" }] });
    expect(role.sandboxes).toEqual(sandboxes);
  });

  it.each([
    ["list", []],
    ["null", null],
    ["absent", undefined],
  ])("show an empty list as %s", async (emptyLists, shown) => {
    const { api, path } = await setUp({ emptyLists });
    expect((await api.get(path)).body.subjectAttributes.labels).toEqual(shown);
  });

  it("are deleted with 204, unless the system's or, by a switch, held", async () => {
    const { api, path, state, role } = await setUp({ deleteHeldRole: "refused" });
    const system = `/roles/${state.roles[0].id}`;
    state.addSubject(role.id, "a");
    const refused = [await api.put(system, fields), await api.delete(system), await api.delete(path)];
    expect(refused.map(({ status }) => status)).toEqual([403, 403, 409]);
    state.options.deleteHeldRole = "unassigns";
    expect([(await api.delete(path)).status, (await api.get(path)).status]).toEqual([204, 404]);
  });

  const byPage = ({ _page }) => _page.next && `/roles?start=${_page.next}`;
  it.each([
    ["cursor", "items", byPage, 25],
    ["offset", "roles", byPage, 25],
    ["link", "items", ({ _links }) => _links.next?.href, 25],
    ["none", "roles", byPage, 1],
  ])("all 500 arrive newest first by %s paging under %s", async (rolePaging, listKey, next, count) => {
    const { api, state } = await setUp({ rolePaging, listKey });
    times(497, (at) => state.addRole({ name: `r${at}` }));
    const pages = [(await api.get("/roles")).body];
    while (next(pages.at(-1))) pages.push((await api.get(next(pages.at(-1)))).body);
    expect(pages).toHaveLength(count);
    expect(pages.flatMap((page) => page[listKey].map(({ id }) => id))).toEqual(
      state.roles.map(({ id }) => id).reverse(),
    );
  });
});

describe("subjects", () => {
  it("take a bare array, and answer nested for a user and 204 for others", async () => {
    const { api, path, role } = await setUp();
    const patch = (body) => api.patch(`${path}/subjects`, body);
    expect([(await patch(add("a"))).status, (await patch({ operations: [add("a")] })).status]).toEqual([400, 400]);
    expect((await patch([add("a")])).body.subjects).toEqual([[{ subjectId: "a", subjectType: "user" }]]);
    expect((await patch([add("t", "/api-integration"), add("9001", "/ims-group")])).status).toBe(204);
    await patch([{ ...add("t", "/api-integration"), op: "remove" }, add("a")]);
    expect(role.subjects.map(({ subjectType }) => subjectType)).toEqual(["user", "ims-group"]);
    await patch([{ ...add("b"), op: "replace" }]);
    expect(role.subjects).toEqual([{ subjectType: "user", subjectId: "b" }]);
  });

  it.each([
    [{ unknownSubjects: "refused" }, 400, 0],
    [{ unknownSubjects: "dropped" }, 200, 1],
    [{ repeatedMembership: "refused" }, 400, 0],
    [{ maxSubjectOperations: 2 }, 400, 0],
  ])("with %j a batch gives %s and adds %s", async (options, status, count) => {
    const { api, path, role, state } = await setUp(options);
    const reply = await api.patch(`${path}/subjects`, [add(state.users[1].id), add("stranger"), add("stranger")]);
    expect([reply.status, role.subjects.length]).toEqual([status, count]);
  });

  it.each([
    ["", 20],
    ["?limit=30&start=30", 30],
    ["?limit=1000&start=100", 100],
  ])("with start ignored, answer %j with the first %s", async (query, count) => {
    const { api, path, role, state } = await setUp({ subjectPaging: "ignoresStart" });
    times(150, (at) => state.addSubject(role.id, `${at}@AdobeID`));
    const { items, _page } = (await api.get(`${path}/subjects${query}`)).body;
    expect(items).toMatchObject(role.subjects.slice(0, count));
    expect(_page).toEqual({ count });
  });

  it.each([
    ["leaveRoles", 1],
    ["keepRoles", 2],
  ])("with deletedUsers %s, number %s after one of two users is removed", async (deletedUsers, count) => {
    const { api, path, role, state } = await setUp({ deletedUsers });
    const [stays, leaves] = state.users.map(({ id }) => id);
    for (const id of [stays, leaves]) state.addSubject(role.id, id);
    state.removeUser(leaves);
    const { items } = (await api.get(`${path}/subjects`)).body;
    expect(items.map(({ subjectId }) => subjectId)).toEqual([stays, leaves].slice(0, count));
    expect(() => state.removeUser(leaves)).toThrow("has no user");
  });

  it.each([
    ["offset", (_, seen) => seen, 51],
    ["oneBased", (_, seen) => seen + 1, 51],
    ["cursor", (page) => page._page.next, 50],
    ["none", () => null, 1],
  ])("all 5,000 arrive by %s paging, at most 100 a page", async (subjectPaging, next, requests) => {
    const { api, path } = await setUp({ subjectPaging });
    const ids = times(5000, (at) => `${at}@AdobeID`);
    await api.patch(
      `${path}/subjects`,
      times(5000, (at) => add(ids[at])),
    );
    const read = async (query = "") => (await api.get(`${path}/subjects?limit=1000${query}`)).body;
    const pages = [await read()];
    const seen = () => pages.flatMap(({ items }) => items.map(({ subjectId }) => subjectId));
    while (pages.at(-1).items.length > 0 && next(pages.at(-1), 1)) {
      pages.push(await read(`&start=${next(pages.at(-1), seen().length)}`));
    }
    expect([seen(), pages.length, pages[0]._page.count]).toEqual([ids, requests, 0]);
  });
});

describe("catalogues", () => {
  const prod = { "x-sandbox-name": "prod" };

  it.each([
    ["permissionSetsReadable", "/access-control/administration/products/1/permission-sets", "manage-schemas"],
    ["sandboxesReadable", "/sandbox-management/sandboxes", "stage"],
    ["labelsReadable", "/dulepolicy/labels/custom", "finance"],
  ])("are a 403 without %s", async (option, path, entry) => {
    const { under, state } = await setUp();
    const read = () => under("/data/foundation").get(path, undefined, prod);
    expect((await read()).text).toContain(`"${entry}"`);
    state.options[option] = false;
    expect((await read()).status).toBe(403);
  });

  it("page sandboxes by limit and offset together, and list the caller's own apart", async () => {
    const api = (await setUp()).under("/data/foundation/sandbox-management");
    expect((await api.get("/sandboxes?limit=1")).status).toBe(400);
    expect((await api.get("/sandboxes?limit=1&offset=1")).body.sandboxes).toMatchObject([{ name: "dev" }]);
    expect((await api.get("/")).body.sandboxes).toMatchObject([{ name: "prod" }]);
  });

  it("hold every core label under its category", async () => {
    const { children } = (
      await (await setUp()).under("/data/foundation").get("/dulepolicy/labels/core", undefined, prod)
    ).body;
    expect(children.map(({ category, name }) => `${category} ${name}`)).toEqual([
      ...times(12, (at) => `Contract C${at + 1}`),
      ...["I1", "I2"].map((name) => `Identity ${name}`),
      ...["S1", "S2", "PSPD", "RHD"].map((name) => `Sensitive ${name}`),
    ]);
  });

  it("page labels by _page.next, and need a sandbox", async () => {
    const api = (await setUp({ pageSize: 12 })).under("/data/foundation/dulepolicy/labels");
    const { next } = (await api.get("/core", undefined, prod)).body._page;
    expect((await api.get(`/core?start=${next}`, undefined, prod)).body.children).toMatchObject(
      ["I1", "I2", "S1", "S2", "PSPD", "RHD"].map((name) => ({ name })),
    );
    expect((await api.get("/core")).status).toBe(400);
  });
});

describe("the default label policy", () => {
  it.each([
    [{}, "active", undefined],
    [{ labelPolicy: "inactive" }, "inactive", undefined],
    [{ labelPolicySandboxes: "all" }, "active", ["prod", "dev", "stage"]],
    [{ labelPolicySandboxes: "prod" }, "active", ["prod"]],
  ])("with %j is %s in %j", async (options, status, sandboxes) => {
    const { items } = (await (await setUp(options)).api.get("/policies")).body;
    expect(items).toMatchObject([{ name: "Default-Label-Based-Access-Control-Policy", isDefault: true, status }]);
    expect(items[0].parameters.sandboxes).toEqual(sandboxes);
  });

  it("can be missing, or closed to the caller", async () => {
    const { api, state } = await setUp({ labelPolicy: "absent" });
    expect((await api.get("/policies")).body).toMatchObject({ items: [], _page: { count: 0, next: null } });
    state.options.labelPolicy = "forbidden";
    expect([(await api.get("/policies")).status, (await api.get("/roles")).status]).toEqual([403, 200]);
  });
});
