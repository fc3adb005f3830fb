import { declare, idOf } from "../support/declaration";
import { failure, writes } from "../support/fixtures";
import { appUserRole, grantsOf, setUp } from "./program";

const grants = (...lines: string[]) => ({
  permissions: lines.map((line) => ({ path: line.split(" ")[0], access: line.split(" ")[1] })),
});

test.each([{}, { postScopes: "ignored" }, { pathsBeyondBase: "accepted" }, { deleteReply: "noContent" }])(
  "grants and scopes are set, changed and cleared with no false drift under %j",
  async (switches) => {
    const { evrythng, stack, packaging, logistics } = await setUp(switches, { shuffle: true });
    for (const [lines, projects, roles] of [
      [["/actions cr", "/thngs rud"], [packaging], ["base_app_user"]],
      [["/thngs r"], [logistics], ["base_app_user"]],
      [["/thngs r"], ["all"], []],
      [[], [], []],
    ]) {
      await stack.up(appUserRole({ ...grants(...lines), projects, assignableBy: roles }));
      expect(grantsOf(evrythng.role("Scanners"))).toEqual(lines);
      expect(evrythng.role("Scanners")).toMatchObject({ type: "userInApp", version: 2, scopes: { projects, roles } });
      expect((await stack.refresh()).changes).toEqual({});
    }
    await stack.destroy();
    expect(evrythng.role("Scanners")).toBeUndefined();
  },
);

test("the five defaults, the order of letters and a path given twice are never a change, and defaults are not sent", async () => {
  const { emulator, stack } = await setUp();
  const defaults = ["/access$ r", "/accesses drc", "/auth/all/logout c", "/rateLimits$ r", "/roles r"];
  await stack.up(appUserRole(grants("/thngs ur", ...defaults)));
  expect(writes(emulator).at(-1).body).toEqual([{ path: "/thngs", access: "ru" }]);
  expect((await stack.preview(appUserRole(grants("/thngs r", "/thngs u")))).changes).toEqual({});
});

test.each([false, true])("reads all of 120 grants when pagedPermissions is %s", async (pagedPermissions) => {
  const { evrythng, stack } = await setUp({ pagedPermissions });
  const lines = Array.from({ length: 120 }, (_, at) => `/actions/_type${at} c`);
  await stack.up(appUserRole(grants(...lines)));
  expect(grantsOf(evrythng.role("Scanners"))).toEqual(lines.toSorted());
  expect((await stack.refresh()).changes).toEqual({});
});

test("assignableBy goes on the role that is assigned, and a change to it keeps undeclared projects", async () => {
  const { evrythng, stack, packaging } = await setUp();
  const supervisors = declare("evrythng:AppUserRole", { name: "Supervisors" });
  await stack.up(appUserRole());
  evrythng.role("Scanners").scopes.projects = [packaging];
  await stack.up({ supervisors, ...appUserRole({ assignableBy: [idOf("supervisors")] }) });
  expect(evrythng.role("Scanners").scopes).toEqual({ roles: [stack.id("supervisors")], projects: [packaging] });
  expect(evrythng.role("Supervisors").scopes.roles).toEqual([]);
});

test.each([
  [grants("thngs r"), /permissions\[0\].path must start with \//],
  [grants("/thngs read"), /permissions\[0\].access must be some of the letters c, r, u and d/],
  [grants("/thngs "), /letters c, r, u and d/],
  [grants("/things r"), /base_app_user cannot read "\/things", so no role can. Did you mean "\/thngs"\?/],
  [grants("/roles ru"), /base_app_user cannot update "\/roles".*Remove that letter/],
  [{ permissions: { globalRead: true } }, /permissions must be a list/],
  [{ projects: ["+abc"] }, /must be a plain id, without \+ or -/],
  [{ projects: ["Packaging"] }, /"Packaging" is not a project's id/],
  [{ assignableBy: ["Supervisors"] }, /"Supervisors" is not a role's id. evrythng.getRole/],
  [{ name: "base_app_user" }, /reserved for a built-in role/],
])("the preview refuses %j", async (args, message) => {
  const { stack } = await setUp();
  expect(await failure(stack.preview(appUserRole(args)))).toMatch(message);
});

test("leaves the check of paths to the vendor when base_app_user may not be read", async () => {
  const { emulator, evrythng, stack } = await setUp();
  emulator.inject({ path: "/base_app_user/permissions", status: 403, times: Infinity });
  expect(await failure(stack.up(appUserRole(grants("/things r"))))).toContain("not within the permissions");
  expect(stack.id("scanners")).toBe(evrythng.role("Scanners").id);
});

test("is not deleted while an application has it, and forceDestroy does not widen that application's access", async () => {
  const { evrythng, stack, scanner, roleOf } = await setUp();
  await stack.up(appUserRole());
  evrythng.applications[0].defaultRole = stack.id("scanners");
  expect(await failure(stack.destroy())).toContain(`still held by ${scanner}`);
  await stack.up(appUserRole({ forceDestroy: true }));
  expect(await failure(stack.destroy())).toContain("Give them another role first");
  expect(roleOf(scanner)).toBe(stack.id("scanners"));
});
