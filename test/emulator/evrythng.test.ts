import * as sdk from "evrythng";
import { caller, passTime, start, times } from "./calls";

const appUser = { type: "userInApp", version: 2 };

async function setUp(evrythng = {}) {
  const { env, evrythng: state } = await start({ evrythng });
  const api = caller(env.EVRYTHNG_BASE_URL, { authorization: env.EVRYTHNG_API_KEY });
  const auditor = state.addOperatorRole({ name: "Auditor" });
  const engineer = state.addAppUserRole({ name: "Engineer" });
  const flip = (name: string, enabled: boolean, projects?: string[]) =>
    api.put(`/roles/${auditor.id}/permissions/${name}`, { name, enabled, projects });
  const [one, two] = state.projects.map(({ id }) => id);
  const accesses = `/accounts/${state.credentials.accountId}/accesses`;
  const application = `/projects/${one}/applications/${state.applications[0].id}`;
  return { env, api, state, auditor, engineer, flip, one, two, accesses, application };
}

it.each([
  ["unauthorized", 401],
  ["forbidden", 403],
])("takes the key with no scheme word, else it is %s", async (badKey, status) => {
  const { api, state } = await setUp({ badKey });
  const { accountId, operatorId, apiKey } = state.credentials;
  expect((await api.get("/access")).body).toEqual({ account: accountId, actor: { type: "operator", id: operatorId } });
  const { body } = await api.get("/access", undefined, { authorization: `Bearer ${apiKey}` });
  expect(body).toMatchObject({ status, errors: [expect.any(String)] });
});

it("pages by 30, newest first, with a link that is encoded whole and keeps the query", async () => {
  const { api, state, env } = await setUp();
  times(55, (at) => state.addOperatorRole({ name: `r${at}` }));
  const first = await api.get("/roles?withScopes=true");
  const [, link] = /^<(http%3A%2F%2F.+)>; rel="next"$/.exec(first.headers.get("link"));
  const second = await api.get(decodeURIComponent(link).replace(env.EVRYTHNG_BASE_URL, ""));
  expect([first.body.length, second.headers.get("link")]).toEqual([30, null]);
  expect([...first.body, ...second.body].map(({ id }) => id)).toEqual(state.roles.map(({ id }) => id).reverse());
  expect(second.body.find(({ name }) => name === "Engineer")).toHaveProperty("scopes");
  expect((await api.get("/roles?sortOrder=ASCENDING&perPage=1")).body).toEqual([{ id: "admin", name: "admin" }]);
  expect((await api.get("/roles?perPage=101")).status).toBe(400);
});

it("can lose withScopes in the next link", async () => {
  const { api, env } = await setUp({ nextLinkScopes: "lost" });
  const first = await api.get("/roles?withScopes=true&sortOrder=ASCENDING&perPage=4");
  const [, link] = /^<(.+)>/.exec(first.headers.get("link"));
  const { body } = await api.get(decodeURIComponent(link).replace(env.EVRYTHNG_BASE_URL, ""));
  expect(body.map(({ name, scopes }) => [name, scopes])).toEqual([["Engineer", undefined]]);
});

it("reports no allowance unless there is a daily limit", async () => {
  expect((await (await setUp()).api.get("/rateLimits")).body).toEqual([]);
});

it("counts calls against a daily limit, and refuses the rest until the day is over", async () => {
  const { api, state } = await setUp({ dailyLimit: 3 });
  passTime(0);
  await api.get("/roles");
  passTime(400_000);
  const limit = { rate: "day", timeFrame: 1, warningMaxHits: 2, blockingMaxHits: 3 };
  const counted = { url: { path: "/", depth: 1 }, access: "crud", limit, hits: 2, hitsRemaining: 1, reset: 86_000 };
  expect((await api.get("/rateLimits")).body).toEqual([{ name: "trial", rateLimits: [counted] }]);
  expect((await api.get("/roles")).status).toBe(200);
  expect([(await api.post("/roles", { name: "Late" })).status, state.role("Late")]).toEqual([429, undefined]);
  passTime(86_000_000);
  expect((await api.get("/rateLimits")).body[0].rateLimits).toMatchObject([{ hits: 1, reset: 86_400 }]);
});

it.each([
  [0, ["30 a second on /actions"]],
  [5000, ["30 a second on /actions", "4999 a day on /"]],
])("reports a limit on /actions beside a daily limit of %s, and blocks nothing by it", async (dailyLimit, expected) => {
  const { api } = await setUp({ dailyLimit, actionsPerSecond: 30 });
  const [{ rateLimits }] = (await api.get("/rateLimits")).body;
  expect(rateLimits.map((one) => `${one.hitsRemaining} a ${one.limit.rate} on ${one.url.path}`)).toEqual(expected);
  for (const { status } of await Promise.all(times(35, () => api.get("/access")))) expect(status).toBe(200);
});

it.each([
  ["honoured", 0],
  ["ignored", -1],
])("with accessSortOrder %s, starts an ascending list of accesses at %s", async (accessSortOrder, first) => {
  const { api, accesses, state } = await setUp({ accessSortOrder });
  expect((await api.get(`${accesses}?sortOrder=ASCENDING`)).body[0].id).toBe(state.accesses.at(first).id);
  expect((await api.get("/roles?sortOrder=ASCENDING")).body[0].id).toBe("admin");
});

describe("roles", () => {
  it("are created with a Location, and an operator role has no type, version or times", async () => {
    const { status, body, headers } = await (await setUp()).api.post("/roles", { name: "a" });
    expect([status, body]).toEqual([201, { id: expect.stringMatching(/^[0-9a-f]{24}$/), name: "a" }]);
    expect(headers.get("location")).toContain(`/roles/${body.id}`);
  });

  it.each([
    [{}, { name: "admin" }, 400],
    [{}, { name: "Auditor" }, 409],
    [{}, { name: "a", type: "userInApp" }, 400],
    [{}, { description: "d" }, 400],
    [{ accountOwner: false }, { name: "a" }, 403],
  ])("with %j, POST %j gives %s", async (options, body, status) => {
    const { api, state } = await setUp(options);
    expect([(await api.post("/roles", body)).status, state.roles.length]).toEqual([status, 5]);
  });

  it("merge top-level fields, replace customFields and keep their type", async () => {
    const { api, auditor } = await setUp();
    const path = `/roles/${auditor.id}`;
    await api.put(path, { description: "d", customFields: { enabledStates: ["app"] } });
    await api.put(path, { customFields: { team: "a" } });
    expect((await api.put(path, appUser)).status).toBe(400);
    expect((await api.put(path, {}, { "content-type": "text/plain" })).status).toBe(415);
    expect([auditor.description, auditor.customFields]).toEqual(["d", { team: "a" }]);
  });

  it.each(["admin", "none", "base_app_user"])("%s cannot be changed or deleted", async (id) => {
    const { api } = await setUp();
    expect([(await api.put(`/roles/${id}`, {})).status, (await api.delete(`/roles/${id}`)).status]).toEqual([403, 403]);
  });

  it("show scopes only when asked, and take plain or prefixed ids but not both", async () => {
    const { api, engineer, one, two } = await setUp();
    const path = `/roles/${engineer.id}`;
    const scope = (...projects) => api.put(path, { scopes: { projects } });
    await scope(one);
    await scope(`+${two}`, `-${one}`);
    expect([(await scope(one, `-${two}`)).status, (await scope("nowhere")).status]).toEqual([400, 400]);
    expect((await api.get(path)).body).not.toHaveProperty("scopes");
    expect((await api.get(`${path}?withScopes=true`)).body.scopes).toEqual({ roles: [], projects: [two] });
  });

  it.each(["honoured", "ignored"])("have the scopes of a POST %s", async (postScopes) => {
    const { api, state, one } = await setUp({ postScopes });
    await api.post("/roles", { name: "a", ...appUser, scopes: { roles: [], projects: [one] } });
    expect(state.role("a")).toMatchObject({ scopes: { projects: postScopes === "honoured" ? [one] : [] } });
  });

  it.each([
    ["ok", 200],
    ["noContent", 204],
  ])(
    "drop operators to none when deleted (%s), but stay while an application has them",
    async (deleteReply, status) => {
      const { api, state, auditor, engineer } = await setUp({ deleteReply });
      const access = state.addOperator({ role: auditor.id });
      state.applications[0].defaultRole = engineer.id;
      expect(await api.delete(`/roles/${auditor.id}`)).toMatchObject({ status, text: "" });
      expect([access.role, (await api.delete(`/roles/${engineer.id}`)).status]).toEqual(["none", 409]);
    },
  );
});

describe("path grants", () => {
  it("are replaced whole, and the five defaults always come back", async () => {
    const { api, engineer } = await setUp();
    const path = `/roles/${engineer.id}/permissions`;
    const { body } = await api.put(path, [{ path: "/thngs", access: "ur" }]);
    expect(body.filter((grant) => !grant.default)).toEqual([{ path: "/thngs", access: "ur" }]);
    expect((await api.put(path, body)).body).toHaveLength(6);
    expect((await api.put(path, [])).body.map((grant) => grant.default)).toEqual(times(5, () => true));
  });

  it.each([
    [{}, { path: "/thngs", access: "x" }, 400],
    [{}, { path: "/accounts", access: "r" }, 400],
    [{}, { path: "/roles", access: "d" }, 400],
    [{}, { path: "/thngs/*/properties$", access: "r" }, 200],
    [{ pathsBeyondBase: "accepted" }, { path: "/accounts", access: "r" }, 200],
  ])("with %j, %j gives %s", async (options, grant, status) => {
    const { api, engineer } = await setUp(options);
    expect((await api.put(`/roles/${engineer.id}/permissions`, [grant])).status).toBe(status);
  });

  it("can be paged", async () => {
    const { api, engineer } = await setUp({ pagedPermissions: true });
    expect((await api.get(`/roles/${engineer.id}/permissions?perPage=2`)).body).toHaveLength(2);
  });
});

describe("switches", () => {
  it("are two parents with children, written one at a time", async () => {
    const { api, auditor, flip, one } = await setUp();
    const path = `/roles/${auditor.id}/permissions`;
    const child = { name: "project_update", enabled: true, projectScoped: true, projects: [one] };
    expect((await flip("project_update", true, [one])).body).toEqual(child);
    expect((await api.get(path)).body).toMatchObject([
      { name: "global_read", children: [{ name: "gl_resource_update" }, { name: "gl_project_update" }] },
      { name: "project_read", enabled: false, children: [child, { name: "project_resource_update" }] },
    ]);
    const refused = [await api.put(path, []), await flip("global_read", true, [one]), await flip("fly", true)];
    expect(refused.map(({ status }) => status)).toEqual([400, 400, 404]);
  });

  it.each([
    [{}, 1],
    [{ switchProjects: "merged" }, 2],
    [{ disabledProjects: "cleared" }, 0],
  ])("with %j end with %s projects", async (options, count) => {
    const { flip, one, two } = await setUp(options);
    await flip("project_read", true, [one]);
    await flip("project_read", true, [two]);
    expect((await flip("project_read", false)).body.projects).toHaveLength(count);
  });

  it("can need their parent, in both directions", async () => {
    const { flip } = await setUp({ childSwitch: "needsParent" });
    expect((await flip("gl_project_update", true)).status).toBe(400);
    await flip("global_read", true);
    expect((await flip("gl_project_update", true)).status).toBe(200);
    expect((await flip("global_read", false)).status).toBe(400);
  });

  it("can turn their parent on, and can start on", async () => {
    const { api, flip, state, auditor } = await setUp({ childSwitch: "enablesParent", newRoleSwitches: "globalRead" });
    await flip("gl_project_update", true);
    const { id } = (await api.post("/roles", { name: "a" })).body;
    expect([auditor.id, id].map((role) => state.switch(role, "global_read").enabled)).toEqual([true, true]);
  });
});

describe("holders", () => {
  it("an access carries its key, is addressed by its own id, and takes only an operator role", async () => {
    const { api, state, accesses, auditor, engineer } = await setUp();
    const access = state.accesses[1];
    expect((await api.get(accesses)).body.map(({ apiKey }) => apiKey.length)).toEqual([80, 80, 80, 80]);
    expect((await api.get("/accounts/other/accesses")).status).toBe(404);
    expect((await api.put(`${accesses}/${access.operator}`, { role: auditor.id })).status).toBe(404);
    expect((await api.put(`${accesses}/${access.id}`, { roleId: auditor.id })).status).toBe(400);
    expect((await api.put(`${accesses}/${access.id}`, { role: engineer.id })).status).toBe(400);
    await api.put(`${accesses}/${access.id}`, { role: auditor.id });
    expect(access.role).toBe(auditor.id);
  });

  it("the last admin cannot be demoted", async () => {
    const { api, state, accesses } = await setUp();
    const demote = () => api.put(`${accesses}/${state.accesses[0].id}`, { role: "none" });
    expect((await demote()).status).toBe(409);
    state.addOperator({ role: "admin" });
    expect((await demote()).status).toBe(200);
  });

  it("an application takes only an application-user role, and can be read as an array", async () => {
    const { api, state, application, auditor, engineer, one, two } = await setUp({ applicationReply: "array" });
    for (const defaultRole of ["none", auditor.id])
      expect((await api.put(application, { defaultRole })).status).toBe(400);
    await api.put(application, { defaultRole: engineer.id });
    expect((await api.get(application)).body).toEqual([{ ...state.applications[0], defaultRole: engineer.id }]);
    expect((await api.get(application.replace(one, two))).status).toBe(404);
  });

  it("other operators are readable unless hidden", async () => {
    const { api, state } = await setUp();
    const path = `/operators/${state.accesses[1].operator}`;
    expect((await api.get(path)).body.email).toBe("analyst@example.com");
    state.options.otherOperators = "hidden";
    expect((await api.get(path)).status).toBe(404);
  });
});

it("serves the vendor's own client: roles, both permission models, paging and holders", async () => {
  const { env, state, one } = await setUp();
  sdk.setup({ apiVersion: 1, apiUrl: env.EVRYTHNG_BASE_URL });
  const operator = new sdk.Operator(env.EVRYTHNG_API_KEY);
  await operator.init();
  expect(operator.email).toBe("admin@example.com");

  const support = await operator.role().create({ name: "Support" });
  await operator.role(support.id).permission("global_read").update({ name: "global_read", enabled: true });
  await operator.sharedAccount(state.credentials.accountId).access(state.accesses[1].id).update({ role: support.id });
  expect([state.switch(support.id, "global_read").enabled, state.accesses[1].role]).toEqual([true, support.id]);

  const scanner = await operator.role().create({ name: "Scanner", ...appUser });
  const grants = operator.role(scanner.id).permission();
  expect(await grants.update([{ path: "/thngs", access: "r" }])).toHaveLength(6);
  await operator.project(one).application(state.applications[0].id).update({ defaultRole: scanner.id });
  expect(state.applications[0].defaultRole).toBe(scanner.id);

  times(60, (at) => state.addOperatorRole({ name: `r${at}` }));
  const sizes = [];
  for await (const page of operator.role().pages()) sizes.push(page.length);
  expect(sizes).toEqual([30, 30, 7]);

  await operator.role(support.id).delete();
  expect([state.role("Support"), state.accesses[1].role]).toEqual([undefined, "none"]);
});
