import { vendor } from "../../provider/periscope/client";
import { idOf } from "../support/declaration";
import { quickSession } from "../support/fast-stack";
import { belowEngine, failure, writes } from "../support/fixtures";
import { addUsers, ANALYST, binding, dryRuns, everyone, grant, role, user, userPages } from "./site";

const everything = {
  viewers: role({ dashboards: [grant("dashboard-3", "read_dashboards")] }),
  newcomer: user({ allowDelete: true }),
  viewing: binding(idOf("viewers"), [ANALYST]),
  baseline: everyone({ privileges: { Dashboard: ["read_dashboards"] } }),
};

describe("settings", () => {
  const env = { PERISCOPE_SITE: "Example_Site", PERISCOPE_API_KEY: "key", PERISCOPE_ACTOR_EMAIL: "admin@example.com" };

  test("the default host is api., and the dry run is on", () => {
    const { api, knownTenant } = quickSession(env).connect(vendor);
    expect(api.settings).toMatchObject({ baseUrl: "https://api.periscopedata.com", dryRun: true });
    expect(knownTenant).toBe("site example_site");
  });

  test.each([
    [{ PERISCOPE_SITE: "https://app.example.com/app/site" }, "the part after /app/"],
    [{ PERISCOPE_ACTOR_EMAIL: "admin" }, "must be an email address"],
    [{ PERISCOPE_ACTOR_EMAIL: undefined }, "periscope:actorEmail"],
  ])("%j is refused with the fix", (mistake, advice) => {
    expect(() => quickSession({ ...env, ...mistake }).connect(vendor)).toThrow(advice);
  });

  test("a wrong key names the settings, and is not printed", async () => {
    const { stack } = await belowEngine({}, { env: { PERISCOPE_API_KEY: "an-outdated-key" } });
    const message = await failure(stack.preview({ viewers: role() }));
    expect(message).toContain("(403).\nCheck periscope:site and periscope:apiKey.");
    expect(message).not.toContain("an-outdated-key");
  });

  test("a redirect is reported and not followed", async () => {
    const { emulator, stack } = await belowEngine();
    emulator.inject({ status: 302, headers: { location: `${emulator.url}/periscope/elsewhere` } });
    expect(await failure(stack.preview({ viewers: role() }))).toContain("Credentials never follow a redirect");
    expect(emulator.requests).toHaveLength(1);
  });
});

test("requests use the documented header, paths and fields, and nothing left over from the vendor's examples", async () => {
  const { emulator, stack } = await belowEngine();
  await stack.up(everything);
  await stack.up({ ...everything, viewers: role({ description: "Reads" }) });
  await stack.destroy();

  const headers = new Set(emulator.requests.map((request) => request.headers["http-x-partner-auth"]));
  expect([...headers]).toEqual(["example_site:emulator-periscope-key"]);
  const shapes = writes(emulator).map(({ method, path, query, body }) =>
    [method, path.replace(/\w+-\d+$/, "{id}"), ...Object.keys(query), ...Object.keys(body ?? {}).sort()].join(" "),
  );
  expect([...new Set(shapes)].sort()).toEqual([
    "DELETE /api/v1/roles/{id}",
    "DELETE /api/v2/users/{id}",
    "POST /api/v1/roles created_by_email name permissions privileges",
    "POST /api/v2/users email first_name invited_by_email last_name",
    "PUT /api/v1/roles/{id} description permissions privileges updated_by_email",
    "PUT /api/v2/users/{id} roles",
  ]);
});

describe("gone means gone", () => {
  test("the 404 of a switched-off API fails a refresh and a destroy, and drops nothing", async () => {
    const { emulator, stack } = await belowEngine();
    const { baseline, ...removable } = everything;
    await stack.up({ ...removable, baseline });
    emulator.periscope.options.apiEnabled = false;
    expect(await failure(stack.refresh())).toContain("API is not enabled for the site");
    expect(stack.state.size).toBe(4);
    expect(await failure(stack.destroy())).toContain("API is not enabled for the site");
    expect([...stack.state.keys()]).toEqual(expect.arrayContaining(Object.keys(removable)));
  });

  test.each([
    ["fails", { status: 500 }],
    ["is a 404", { status: 404 }],
    ["is cut short", { truncate: true }],
    ["has no users key", { status: 200, body: { next_page_start: null } }],
    [
      "has roles of an unknown shape",
      { status: 200, body: { users: [{ id: "u", email: "a@b.c", roles: [["r", "R"]] }] } },
    ],
    ["leads back to itself", { status: 200, body: { users: [], next_page_start: "engineer@example.com" } }],
  ])("a second page that %s fails the refresh, and drops nothing", async (_, effect) => {
    const { emulator, stack } = await belowEngine({ periscope: { userPageSize: 2 } });
    await stack.up(everything);
    const before = structuredClone(stack.state);
    emulator.inject({ path: "/users", when: ({ query }) => "next_page_start" in query, times: Infinity, ...effect });
    expect(await failure(stack.refresh())).toMatch(/newcomer: Periscope.* list (its|of) users/);
    expect(stack.state).toEqual(before);
  });

  test("a 400 for a user who is still listed is an error", async () => {
    const { emulator, stack } = await belowEngine();
    await stack.up({ newcomer: everything.newcomer });
    emulator.inject({ method: "GET", path: stack.id("newcomer"), status: 400, times: Infinity });
    expect(await failure(stack.destroy())).toContain("could not read user");
    expect(stack.state.size).toBe(1);
  });

  test("a role that shows no privileges key is an error, not a role without privileges", async () => {
    const { emulator, stack } = await belowEngine();
    await stack.up({ viewers: role({ privileges: { Dashboard: ["read_dashboards"] } }) });
    const body = { ...emulator.periscope.role("Viewers"), privileges: undefined };
    emulator.inject({ path: stack.id("viewers"), status: 200, body, times: Infinity });
    expect(await failure(stack.refresh())).toContain("unexpected shape at privileges");
  });

  test.each(["refresh", "destroy"])("a user and a role deleted elsewhere do not block a %s", async (operation) => {
    const { emulator, stack } = await belowEngine();
    const { viewers, viewing } = everything;
    await stack.up({ viewers, viewing, newcomer: user() });
    emulator.periscope.removeRole(stack.id("viewers"));
    emulator.periscope.removeUser(stack.id("newcomer"));
    expect((await stack[operation]()).changes).toEqual({ delete: 3 });
  });
});

describe("lists", () => {
  test("roles and dashboards are read to their last page", async () => {
    const { emulator, stack } = await belowEngine({ periscope: { pageSize: 1 } });
    emulator.periscope.addRole({ name: "Last" });
    expect(await failure(stack.preview({ last: role({ name: "Last" }) }))).toContain('{ import: "role-1" }');
    expect((await stack.preview({ viewers: everything.viewers })).changes).toEqual({ create: 1 });
  });

  test("a cursor with a plus sign reaches the vendor intact", async () => {
    const { emulator, stack } = await belowEngine();
    addUsers(emulator.periscope, 96);
    emulator.periscope.addUser({ email: "Data+EU@example.com" });
    await stack.preview({ reading: binding("role-read", ["data+eu@example.com"]) });
    expect(userPages(emulator).map(({ query }) => query)).toEqual([{}, { next_page_start: "Data+EU@example.com" }]);
  });

  test("a user's roles may be bare ids, and the counts may be wrong", async () => {
    const { emulator, stack } = await belowEngine();
    await stack.up({ reading: binding("role-read", [ANALYST]) });
    const body = { total_users: 9, users_this_page: 9, next_page_start: "", users: emulator.periscope.users };
    emulator.inject({ path: "/users", status: 200, body, times: Infinity });
    expect((await stack.refresh()).changes).toEqual({});
  });
});

describe("the dry run", () => {
  test("is asked about each new or changed role and user, and about nothing else", async () => {
    const { emulator, stack } = await belowEngine();
    const asked = async (program) => {
      emulator.requests = [];
      await stack.preview(program);
      expect(writes(emulator)).toEqual([]);
      return dryRuns(emulator).map(({ method, path }) => `${method} ${path}`);
    };
    expect((await asked(everything)).sort()).toEqual(["POST /api/v1/roles", "POST /api/v2/users"]);
    await stack.up(everything);
    expect(await asked(everything)).toEqual([]);
    const changed = { viewers: role(), newcomer: user({ lastName: "Hand" }), baseline: everyone({ privileges: {} }) };
    expect((await asked(changed)).sort()).toEqual([
      "PUT /api/v1/roles/role-1",
      "PUT /api/v1/roles/role-everyone",
      "PUT /api/v2/users/user-5",
    ]);
  });

  test("shows the vendor's refusal of a user before anything is written", async () => {
    const { stack } = await belowEngine({}, { env: { PERISCOPE_ACTOR_EMAIL: ANALYST } });
    expect(await failure(stack.preview({ newcomer: user() }))).toMatch(
      /\(in a dry run\): invited_by_email must be a user who may create users \(400\).\n.*periscope:actorEmail/,
    );
  });

  test("is turned off by periscope:dryRun", async () => {
    const { emulator, stack } = await belowEngine({}, { config: { "periscope:dryRun": "false" } });
    await stack.up(everything);
    await stack.up({ ...everything, viewers: role(), newcomer: user({ lastName: "Hand" }) });
    expect(emulator.periscope.user("user-5").last_name).toBe("Hand");
    expect(dryRuns(emulator)).toEqual([]);
  });

  test("may answer with an empty body", async () => {
    const { emulator, stack } = await belowEngine();
    await stack.up({ newcomer: user() });
    emulator.inject({ when: ({ query }) => "test_mode" in query, status: 200, body: "", times: Infinity });
    const { changes } = await stack.preview({ newcomer: user({ lastName: "Hand" }), viewers: role() });
    expect(changes).toEqual({ create: 1, update: 1 });
  });

  test.each([
    ["creates a role", {}, { one: role() }, {}],
    ["creates a user", {}, { one: user() }, {}],
    ["changes a role", { one: role() }, { one: role({ description: "Reads" }) }, {}],
    ["changes a user", { one: user() }, { one: user({ lastName: "Hand" }) }, {}],
    [
      "changes a user and is unreadable",
      { one: user() },
      { one: user({ lastName: "Hand" }) },
      { userUpdateReply: "notJson" },
    ],
  ])("that really %s is a loud error", async (_, before, after, switches) => {
    const { emulator, stack } = await belowEngine({ periscope: switches });
    await stack.up(before);
    emulator.periscope.options.dryRun = "writes";
    emulator.requests = [];
    expect(await failure(stack.preview(after))).toMatch(/MAY HAVE MADE A REAL CHANGE[^]*periscope:dryRun to false/);
    expect(writes(emulator)).toHaveLength(1);
  });
});
