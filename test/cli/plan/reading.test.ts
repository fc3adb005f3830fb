// What makes a plan easy to review.
import { declare, idOf } from "../../support/declaration";
import { belowEngine, failure } from "../../support/fixtures";
import { bindingVendors, membership } from "../../support/memberships";
import { planFor } from "./planning";

const bind = (vendor, roleId, subjects, more = {}) =>
  declare(`${vendor}:RoleSubjectBinding`, { roleId, subjects, ...more });

const named = {
  treasuredata({ databases: [{ id, name }] }) {
    const permissions = { Databases: [{ operation: "query", ids: [id] }] };
    const role = declare("treasuredata:PolicyPermission", { policyId: 1001, permissions });
    return [role, `permissions: Databases query ids=${id}`, `Databases query ${name} (${id})`, /database\//];
  },
  periscope({ dashboards: [{ id, name }] }) {
    const role = declare("periscope:CustomRole", {
      name: "R",
      dashboards: [{ dashboardId: id, permissions: ["read_dashboards"] }],
    });
    return [role, `dashboards: ${id} read_dashboards`, `dashboards: ${name} (${id}) read_dashboards`, /dashboards/];
  },
  evrythng({ projects: [{ id, name }] }) {
    const role = declare("evrythng:OperatorRole", { name: "R", permissions: { projectRead: [id] } });
    return [role, `permissions: projectRead ${id}`, `projectRead ${name} (${id})`, /projects$/];
  },
};

test.each(Object.keys(named))(
  "%s: a name stands beside its id for people, and the id alone if it cannot be read",
  async (vendor) => {
    const setting = await belowEngine();
    const [role, grant, label, source] = named[vendor](setting.emulator[vendor]);
    const plan = await planFor(setting, { role });
    expect(plan.roles[0].gains).toEqual([grant]);
    expect([plan.table, plan.markdown]).toEqual([expect.stringContaining(label), expect.stringContaining(label)]);

    if (vendor === "evrythng") return; // Its projects are needed to list its applications.
    const edit = () => setting.emulator.inject({ when: ({ path }) => source.test(path), status: 403, times: Infinity });
    expect(await planFor(setting, { role }, { edit })).toMatchObject({
      code: 0,
      table: expect.stringContaining(grant.replace("permissions: ", "")),
    });
  },
);

describe.each(bindingVendors)("%s", (vendor) => {
  test("an address with no account is refused once, and the rest is shown", async () => {
    const setting = await belowEngine();
    const { roleId, a, b, idOf: byId } = membership(setting.emulator, vendor, { addresses: true });
    await setting.stack.up({ team: bind(vendor, roleId, [byId(b)]) });
    const program = { team: bind(vendor, roleId, [a, "user:joiner@example.com"]) };
    const plan = await planFor(setting, program);
    expect(plan).toMatchObject({
      code: 2,
      complete: true,
      people: [{ who: "a@example.com" }, { who: "b@example.com" }],
    });
    expect(plan.table.match(/joiner@example.com/g)).toHaveLength(1);
    expect(plan.table).not.toContain("Not revoked");
    expect(await failure(setting.stack.preview(program))).toContain("has no user:joiner@example.com");
  });

  test("a loss that no revert would restore says so", async () => {
    const setting = await belowEngine();
    const { roleId, a, b, grant } = membership(setting.emulator, vendor, { addresses: true });
    await setting.stack.up({ team: bind(vendor, roleId, [a]) });
    grant(roleId, b);
    const plan = await planFor(setting, { team: bind(vendor, roleId, [], { exclusive: true }) });
    expect(plan.people.map(({ changes }) => changes[0].undeclared)).toEqual([undefined, ["Team"]]);
    expect(plan.table).toMatch(
      /b@example.com\n.*- Team\n +never declared in the program, so a revert will not restore: Team/,
    );
    expect(plan.markdown).toContain("a revert will not restore: `Team`");
  });
});

test("so does the loss of a grant that was added in the console", async () => {
  const setting = await belowEngine();
  const role = (...permissionSets) => ({ role: declare("adobe:CustomRole", { name: "R", permissionSets }) });
  await setting.stack.up(role("view-schemas"));
  setting.emulator.adobe.role("R").permissionSets.push("view-datasets");
  expect((await planFor(setting, role())).roles[0].undeclared).toEqual(["permissionSets: view-datasets"]);
});

test("the headline mentions powerful access for a group that has no members yet", async () => {
  const setting = await belowEngine();
  for (const user of setting.emulator.adobe.users) user.groups = [];
  const { table } = await planFor(setting, {
    role: declare("adobe:CustomRole", { name: "R", permissionSets: ["view-profiles"] }),
    team: bind("adobe", idOf("role"), ["group:Data team"]),
  });
  expect(table.split("\n")[0]).toContain("1 group with no members yet gains powerful access.");
});

test("in Markdown people come before mParticle's roles, and it is said once that it reports no holders", async () => {
  const role = (name) => declare("mparticle:CustomRole", { name, tasks: ["rules:view"] });
  const team = bind("periscope", "role-admin", ["user:analyst@example.com"]);
  const { markdown } = await planFor(await belowEngine(), { one: role("One"), two: role("Two"), team });
  expect(markdown).toMatch(/analyst@example.com[^]*`One`[^]*`Two`/);
  expect(markdown.match(/not report|holder|holds/g)).toEqual(["not report", "holds"]);
});
