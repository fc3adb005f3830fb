import { directory } from "./adobe-account";
import { passTime, times } from "./calls";

const ids = (users) => users.map(({ id }) => id);

describe("users", () => {
  it("are found by address in any case, without the fields that have no value", async () => {
    const { user, state } = await directory();
    Object.assign(state.users[1], { groups: [], profiles: [] });
    expect((await user("Analyst%40example.com")).body).toEqual({
      result: "success",
      user: {
        id: state.users[1].id,
        email: "analyst@example.com",
        username: "analyst@example.com",
        domain: "example.com",
        type: "adobeID",
        status: "active",
        firstname: "Example",
        lastname: "Analyst",
        country: "US",
      },
    });
    expect((await user()).body.user.groups).toEqual(["_org_admin", "AEP-Default-All-Users"]);
    expect(await user("nobody@example.com")).toMatchObject({ status: 404, body: { result: "error.user.not_found" } });
  });

  it.each([{ type: "federatedID" as const }, { domain: "example.com" }])(
    "who share an address are both listed, and told apart by domain (%j)",
    async (fields) => {
      const { user, users, state } = await directory();
      const [first, second] = [state.users[0], state.addUser({ email: "admin@example.com", ...fields })];
      const found = async (query: string) => (await user(first.email, query)).body.user?.id;
      const queries = ["", "?domain=AdobeID", "?domain=example.com", "?domain=example.org"];
      expect(await Promise.all(queries.map(found))).toEqual([first.id, first.id, second.id, undefined]);
      expect(second.id).toMatch(/^\d{24}@example\.com$/);
      expect(ids((await users()).body.users)).toEqual(ids(state.users));
    },
  );

  it.each([
    ["matched", ["ann.lee@example.com", "alee@example.com"]],
    ["preferred", ["ann.lee@example.com", "ann.lee@example.com"]],
    ["ignored", [undefined, "alee@example.com"]],
  ])("are found by a user name that is not their address when userNames is %s", async (userNames, expected) => {
    const { user, state } = await directory({ userNames });
    const found = async () => (await user("ALee@example.com")).body.user?.email;
    state.addUser({ email: "ann.lee@example.com", username: "alee@example.com", type: "federatedID" });
    const alone = await found();
    state.addUser({ email: "alee@example.com" });
    expect([alone, await found()]).toEqual(expected);
  });

  it("are in no answer unless active", async () => {
    const { state, all, groups } = await directory();
    state.users[0].status = "disabled";
    for (const { text } of await all()) expect(text).not.toContain(state.users[0].id);
    expect((await groups()).body.groups.at(-1)).toMatchObject({ groupName: "_org_admin", memberCount: 0 });
  });

  it("come 2,000 a page, and the last page repeats past the end", async () => {
    const { users, state } = await directory();
    times(9996, (at) => state.addUser({ email: `staff${at}@example.com` }));
    const pages = (await Promise.all(times(6, (at) => users(at)))).map(({ body }) => body);
    expect(pages.map(({ lastPage }) => lastPage)).toEqual([false, false, false, false, true, true]);
    expect(pages.slice(0, 5).flatMap((page) => ids(page.users))).toEqual(ids(state.users));
    expect(pages[5]).toEqual(pages[4]);
  });

  it.each([
    [0, 1],
    [3, 3],
    [Infinity, 4],
  ])("with directoryPageSize %s come %s a page", async (directoryPageSize, count) => {
    expect((await (await directory({ directoryPageSize })).users()).body.users).toHaveLength(count);
  });

  it("are listed by the name of a group", async () => {
    const { members, state } = await directory({ directoryPageSize: 2 });
    const { groupName } = state.addGroup({ groupName: "R&D / 100% EU" });
    for (const user of state.users.slice(1)) user.groups = [groupName];
    const first = (await members(groupName)).body;
    expect(first).toMatchObject({ groupName, lastPage: false });
    expect(ids(first.users)).toEqual(ids(state.users.slice(1, 3)));
    const last = (await members(groupName, 7, "?excludeGroups=true")).body;
    expect([last.lastPage, ids(last.users), last.users[0].groups]).toEqual([true, [state.users[3].id], undefined]);
    expect(ids((await members("_org_admin")).body.users)).toEqual([state.users[0].id]);
    expect((await members("Data team")).body).toMatchObject({ lastPage: true, users: [] });
    expect(await members("Nobody")).toMatchObject({ status: 404, body: { result: "error.group.not_found" } });
  });

  it("can lack an id everywhere but in the deprecated list", async () => {
    const { user, users, members, oldUsers, state } = await directory({ userIds: "absent" });
    for (const { text } of [await user(), await users(), await members()]) expect(text).not.toContain('"id"');
    expect(ids((await oldUsers()).body)).toEqual(ids(state.users));
  });
});

describe("groups", () => {
  it("are listed with a product profile and the administrators", async () => {
    const { groups, state } = await directory();
    state.users[1].groups = ["Data team"];
    expect((await groups()).body).toEqual({
      result: "success",
      lastPage: true,
      groups: [
        { groupId: 9001, groupName: "Data team", type: "USER_GROUP", memberCount: 1 },
        {
          groupId: 8001,
          groupName: "AEP-Default-All-Users",
          type: "PRODUCT_PROFILE",
          productName: "Adobe Experience Platform",
          memberCount: 4,
        },
        { groupId: 8002, groupName: "_org_admin", type: "SYSADMIN_GROUP", memberCount: 1 },
      ],
    });
  });

  it("come 400 a page, with no list past the end", async () => {
    const { groups, state } = await directory();
    times(398, (at) => state.addGroup({ groupName: `Team ${at}` }));
    const [first, second, third] = (await Promise.all(times(3, groups))).map(({ body }) => body);
    expect([first.groups.length, first.lastPage, second.groups.length, second.lastPage]).toEqual([400, false, 1, true]);
    expect(third).toEqual({ lastPage: true, result: "Not found" });
  });

  it.each([
    ["groupIds", "groupId"],
    ["groupTypes", "type"],
  ])("with %s absent, have %s only in the deprecated list", async (option, field) => {
    const { groups, oldGroups } = await directory({ [option]: "absent" });
    expect((await groups()).text).not.toContain(`"${field}"`);
    expect((await oldGroups()).body[0]).toHaveProperty(field);
  });
});

describe("the deprecated lists", () => {
  it("have field names of their own, and only user groups", async () => {
    const { oldUsers, oldGroups, state } = await directory();
    state.users[1].groups = ["Data team"];
    const [admin] = (await oldUsers()).body;
    expect(admin).toMatchObject({ firstName: "Example", lastName: "Admin", countryCode: "US", userType: "adobeID" });
    expect(["firstname", "lastname", "country", "type"].filter((field) => field in admin)).toEqual([]);
    expect((await oldGroups()).body).toEqual([{ groupId: 9001, name: "Data team", type: "USER_GROUP", userCount: 1 }]);
  });

  it.each([
    ["", 0, 3],
    ["?page=0", 0, 3],
    ["?page=1", 0, 3],
    ["?page=2", 3, 4],
    ["?page=9", 3, 4],
  ])("answer %j with items %s to %s", async (query, from, to) => {
    const { oldUsers, oldGroups, state } = await directory({ deprecatedPageSize: 3 });
    times(3, (at) => state.addGroup({ groupName: `Team ${at}` }));
    const [users, groups] = [await oldUsers(query), await oldGroups(query)];
    expect(ids(users.body)).toEqual(ids(state.users.slice(from, to)));
    expect(groups.body).toMatchObject(state.groups.slice(from, to).map(({ groupId }) => ({ groupId })));
    for (const { headers } of [users, groups]) expect(headers.get("x-page-count")).toBe("2");
  });

  it.each([
    ["fromOne", ["3 on page 1", "3 on page 1"]],
    ["fromZero", ["3 on page 0", "1 on page 1"]],
    ["headerFromOne", ["3 on page 1", "1 on page 2"]],
  ])("number the pages of users %s", async (deprecatedUserPages, expected) => {
    const { oldUsers } = await directory({ deprecatedPageSize: 3, deprecatedUserPages });
    const pages = await Promise.all(times(2, (at) => oldUsers(`?page=${at}`)));
    expect(pages.map(({ body, headers }) => `${body.length} on page ${headers.get("x-current-page")}`)).toEqual(
      expected,
    );
  });

  it("can include users who are inactive or were removed", async () => {
    const { oldUsers, users, state } = await directory({ deprecatedUserList: "all" });
    state.users[1].status = "locked";
    state.removeUser(state.users[2].id);
    expect((await oldUsers()).body.map(({ status }) => status)).toEqual(["active", "locked", "active", "removed"]);
    expect((await users()).body.users).toHaveLength(2);
  });

  it("alone show that a group is read-only, and no list shows more than Adobe documents", async () => {
    const { oldGroups, groups, state } = await directory();
    Object.assign(state.groups[0], { isReadOnly: true, synced: true, description: "Ours", profiles: ["Any"] });
    const shared = { groupId: 9001, type: "USER_GROUP" };
    expect((await oldGroups()).body).toEqual([{ ...shared, name: "Data team", isReadOnly: true }]);
    expect((await groups()).body.groups[0]).toEqual({ ...shared, groupName: "Data team", memberCount: 0 });
    state.options.groupDescriptions = "present";
    expect((await groups()).body.groups[0].description).toBe("Ours");
  });

  it("refuse a page that is not a number", async () => {
    expect((await (await directory()).oldUsers("?page=last")).status).toBe(400);
  });
});

describe("every call", () => {
  it("has a minute of its own: 25 for users and 5 for groups", async () => {
    const { calls } = await directory();
    passTime(0);
    for (const [name, call] of Object.entries(calls)) {
      const allowed = await Promise.all(times(/groups/i.test(name) ? 5 : 25, () => call()));
      expect(allowed.filter(({ status }) => status !== 200)).toEqual([]);
      const { body, headers } = await call();
      expect([body.error_code, headers.get("retry-after")]).toEqual(["429050", "60"]);
    }
  });

  it("can ask for a long wait", async () => {
    const { all } = await directory({ directoryRetryAfter: 1938 });
    for (const { status, headers } of await all()) expect([status, headers.get("retry-after")]).toEqual([429, "1938"]);
  });

  it.each([
    [{ directoryReadable: false }, undefined],
    [{}, "openid,AdobeID"],
  ])("is a 403 with %j and the scopes %s", async (options, scope) => {
    for (const { status } of await (await directory(options, scope)).all()) expect(status).toBe(403);
  });

  it.each([
    [{}, 403, "403025"],
    [{ wrongOrganization: "unauthorized" }, 401, "error.organization.invalid_id"],
    [{ wrongOrganization: "badRequest" }, 400, "error.organization.invalid_id"],
  ])("with %j is a %s for another organisation", async (options, status, code) => {
    const reply = await (await directory(options)).get("/users/other@AdobeOrg/0");
    expect(reply).toMatchObject({ status, text: expect.stringContaining(code) });
  });

  it("can refuse with an empty body", async () => {
    const { users, state } = await directory({ directoryErrorBodies: "empty", directoryReadable: false });
    expect(await users()).toMatchObject({ status: 403, text: "" });
    state.expireTokens();
    expect(await users()).toMatchObject({ status: 401, text: "" });
  });

  it("still works after saved data has brought back the rate limits of an older version", async () => {
    const { all, state } = await directory();
    Object.assign(state, { lookups: { user: { times: [] } } });
    for (const { status } of await all()) expect(status).toBe(200);
  });
});
