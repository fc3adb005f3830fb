import * as pulumi from "@pulumi/pulumi";
import { periscope } from "../../provider";
import {
  addUsers,
  ANALYST,
  binding,
  grant,
  grantsOf,
  NEWCOMER,
  role,
  rolesOf,
  user,
  userPages,
  wireGrant,
} from "../periscope/site";
import { idOf } from "../support/declaration";
import { programOf } from "../support/program-of";
import { failure, writes } from "../support/fixtures";
import { onEngine } from "../support/on-engine";
import { changedLines } from "../support/walk";

// Some of these run the engine many times, which takes long on a busy machine.
jest.setTimeout(600_000);

const person = { email: NEWCOMER, firstName: "New", lastName: "Comer" };

test("get and the look-ups give typed outputs, and write nothing", async () => {
  const { emulator, stack } = await onEngine();
  const { id } = emulator.periscope.addRole({
    name: "Viewers",
    permissions: [wireGrant("dashboard-1", "download_pdf")],
  });
  emulator.periscope.user(ANALYST).roles.push(id);

  const { outputs } = await stack.up(() => {
    const viewers = periscope.CustomRole.get("viewers", periscope.getRoleOutput({ name: "Viewers" }).id);
    const analyst = periscope.User.get("analyst", periscope.getUserOutput({ email: ANALYST }).id);
    return {
      viewers: { name: viewers.name, dashboards: viewers.dashboards },
      analyst: { subject: analyst.subject, roleIds: analyst.roleIds, lastName: analyst.lastName },
      holders: periscope.RoleSubjectBinding.get("holders", viewers.id).subjects,
      baseline: periscope.EveryoneRole.get("baseline", "role-everyone").privileges,
      builtIn: periscope.CustomRole.get("admin", "role-admin").name,
      revenue: periscope.getDashboardOutput({ name: pulumi.output("Revenue") }).id,
    };
  });
  expect(outputs).toEqual({
    viewers: { name: "Viewers", dashboards: [grant("dashboard-1", "download_pdf")] },
    analyst: { subject: `user:${ANALYST}`, roleIds: [id], lastName: "Analyst" },
    holders: [`user:${ANALYST}`],
    baseline: { Dashboard: ["read_dashboards"] },
    builtIn: "Admin",
    revenue: "dashboard-1",
  });
  await stack.destroy();
  expect(writes(emulator)).toEqual([]);
});

test.each([1, undefined])("a binding waits for a User that is declared later (parallel: %s)", async (parallel) => {
  const { emulator, stack } = await onEngine();
  const program = () => {
    new periscope.RoleSubjectBinding("reading", { roleId: "role-read", subjects: [`user:${NEWCOMER}`] });
    const { subject } = new periscope.User("newcomer", { ...person, email: "NewComer@example.com" });
    new periscope.RoleSubjectBinding("analysing", { roleId: "role-analyst", subjects: [subject] });
    return { subject };
  };
  expect((await stack.preview(program, { parallel })).changes).toEqual({ create: 3 });
  expect((await stack.up(program, { parallel })).outputs).toEqual({ subject: `user:${NEWCOMER}` });
  expect(rolesOf(emulator.periscope, NEWCOMER)).toEqual(["Analyst", "Read"]);
});

test("roleIds beside a binding is an error naming both, and a role moves between them without a gap", async () => {
  const { emulator, stack } = await onEngine();
  const program = (listed: boolean, bound: boolean) => () => {
    const viewers = new periscope.CustomRole("viewers", { name: "Viewers", description: bound ? "Bound" : "Listed" });
    const newcomer = new periscope.User("newcomer", { ...person, roleIds: listed ? [viewers.id] : undefined });
    if (bound) new periscope.RoleSubjectBinding("viewing", { roleId: viewers.id, subjects: [newcomer.subject] });
  };
  await stack.up(program(true, false));
  const message = await failure(stack.preview(program(true, true)));
  for (const words of ['User "newcomer"', 'RoleSubjectBinding "viewing"', "use roleIds or bindings, not both"])
    expect(message).toContain(words);

  const seen = [];
  emulator.afterWrite(() => seen.push(rolesOf(emulator.periscope, NEWCOMER).join()));
  await stack.up(program(false, true));
  await stack.up(program(true, false));
  expect(new Set(seen)).toEqual(new Set(["Viewers"]));
});

test("a failed page or a switched-off API drops nothing, deletion is guarded, and what is gone blocks nothing", async () => {
  const { emulator, stack } = await onEngine();
  const site = emulator.periscope;
  addUsers(site, 200);
  const kept = { viewers: role(), newcomer: user(), viewing: binding(idOf("viewers"), [NEWCOMER]) };
  const program = (args) =>
    programOf({ ...kept, held: role({ name: "Held", ...args }), left: user({ email: "left@example.com" }) });
  const { outputs: ids } = await stack.up(program({}));
  const stored = async () => (await stack.state()).resources.filter(({ type }) => type.includes("periscope"));

  emulator.inject({ path: "/users", when: ({ query }) => "next_page_start" in query, status: 404, times: Infinity });
  expect(await failure(stack.refresh())).toContain("Periscope could not list its users");
  emulator.clearFaults();
  site.options.apiEnabled = false;
  expect(await failure(stack.refresh())).toContain("API is not enabled for the site");
  site.options.apiEnabled = true;
  expect(await stored()).toHaveLength(5);

  site.user(ANALYST).roles.push(ids.held);
  const refusals = await failure(stack.up(programOf(kept), { continueOnError: true }));
  expect(refusals).toContain(`still held by ${ANALYST}`);
  expect(refusals).toContain("`allowDelete: true`");

  site.removeUser(ids.left);
  expect((await stack.refresh()).changes).toEqual({ delete: 1 });
  await stack.up(programOf({ ...kept, held: role({ name: "Held", forceDestroy: true }) }));
  site.removeUser(ids.newcomer);
  site.removeRole(ids.viewers);
  await stack.destroy();
  expect(site.role("Held")).toBeUndefined();
  expect(await stored()).toEqual([]);
});

test("removing a declared list revokes it, as the preview shows", async () => {
  const { emulator, stack } = await onEngine();
  await stack.up(
    programOf({
      viewers: role({ dashboards: [grant("dashboard-1", "download_pdf")] }),
      newcomer: user({ roleIds: ["role-read"] }),
    }),
  );
  const bare = programOf({ viewers: role(), newcomer: user() });
  expect(changedLines((await stack.preview(bare)).output)).toEqual(["- download_pdf: true", "- role-read: true"]);
  await stack.up(bare);
  expect([grantsOf(emulator.periscope.role("Viewers")), rolesOf(emulator.periscope, NEWCOMER)]).toEqual([[], []]);
});

test.each([
  [
    role({ name: "Admin", dashboards: [grant("Revenue", "download_pdf")] }),
    ["reserved for a built-in role", 'Did you mean "dashboard-1"?'],
  ],
  [binding("role-everyone", ["analist@example.com"]), [`Did you mean "user:${ANALYST}"?`, "Remove this binding"]],
])("a resource's mistakes fail in preview together, and name the fix (%#)", async (mistake, advice) => {
  const { stack } = await onEngine();
  const message = await failure(stack.preview(programOf({ mistake })));
  for (const words of advice) expect(message).toContain(words);
  expect(message).not.toMatch(/^\s+at /m);
});

test("200 users are created without a listing for each, and 500 resources are refreshed with one", async () => {
  // The engine would write the whole state twice for each resource, which is most of its work here.
  const { emulator, stack } = await onEngine({}, { env: { PULUMI_SKIP_CHECKPOINTS: "true" } });
  const staff = addUsers(emulator.periscope, 300, { roles: ["role-read"] });
  const listings = () => userPages(emulator).filter(({ query }) => !("next_page_start" in query)).length;
  await stack.up(
    programOf(
      Object.fromEntries([
        ...Array.from({ length: 200 }, (_, at) => [`hire${at}`, user({ email: `hire${at}@example.com` })]),
        ...staff.map(({ id, email }) => [id, binding("role-read", [email])]),
      ]),
    ),
  );
  expect(emulator.periscope.users).toHaveLength(504);
  // A listing is only made for at least as many new users as it has pages, which is four or more.
  expect(listings()).toBeLessThanOrEqual(1 + 200 / 4);

  emulator.requests = [];
  expect((await stack.refresh()).changes).toEqual({});
  expect(listings()).toBe(1);
  expect(emulator.requests).toHaveLength(7);
});
