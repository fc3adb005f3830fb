// Plans that depend on what has happened since the last deployment.
import { declare } from "../../support/declaration";
import { belowEngine, failure } from "../../support/fixtures";
import { bindingVendors, membership } from "../../support/memberships";
import { changesBetween, changesShown, snapshot } from "./effective";
import { planFor } from "./planning";

async function expectPlanToHappen(setting, program, options = {}) {
  const before = snapshot(setting.emulator);
  const plan = await planFor(setting, program, options);
  await setting.stack.up(program);
  expect(changesShown(plan)).toEqual(changesBetween(before, snapshot(setting.emulator)));
  return plan;
}

describe.each(bindingVendors.flatMap((vendor) => [false, true].map((saved) => [vendor, saved])))(
  "%s (saved preview: %s)",
  (vendor: string, saved) => {
    const bind = (roleId, ...subjects) => declare(`${vendor}:RoleSubjectBinding`, { roleId, subjects });

    test.each(["renamed", "moved"])("an address that has a new owner moves the role when it is %s", async (how) => {
      const setting = await belowEngine();
      const { roleId, a, b, readdress } = membership(setting.emulator, vendor, { addresses: true });
      await setting.stack.up({ one: bind(roleId, a) });
      readdress(a, "former-a");
      readdress(b, "a");
      const program = { ...(how === "moved" && { one: bind(roleId) }), two: bind(roleId, a) };
      const { people } = await expectPlanToHappen(setting, program, { saved });
      expect(people.map(({ who }) => who)).toEqual(["a@example.com", "former-a@example.com"]);
    });

    test("the deletion that a failed replacement left behind is a loss, and counts", async () => {
      const setting = await belowEngine();
      const { roleId, addRole, a, b, refuse } = membership(setting.emulator, vendor, { addresses: true });
      await setting.stack.up({ team: bind(roleId, a) });
      const program = { team: bind(addRole("Second"), b) };
      refuse(a);
      await failure(setting.stack.up(program));
      setting.emulator.clearFaults();
      const plan = await expectPlanToHappen(setting, program, { saved, limit: { people: 0 } });
      expect(plan).toMatchObject({ code: 2, people: [{ who: "a@example.com", changes: [{ rolesLost: ["Team"] }] }] });
    });
  },
);

test("a group's name that has passed to another group moves the role when the binding is renamed", async () => {
  const setting = await belowEngine({ adobe: { groupLookupsPerMinute: 0 } });
  const { adobe } = setting.emulator;
  const { roleId } = membership(setting.emulator, "adobe");
  const team = declare("adobe:RoleSubjectBinding", { roleId, subjects: ["group:Data team"] });
  await setting.stack.up({ team });
  const old = adobe.groups.find(({ groupName }) => groupName === "Data team");
  adobe.groups.push({ ...old, groupId: 9555 });
  old.groupName = "Former";
  [adobe.users[1].groups, adobe.users[2].groups] = [["Former"], ["Data team"]];
  expect((await expectPlanToHappen(setting, { renamed: team })).people).toHaveLength(4);
});

test("a Periscope role that the vendor's list leaves out is still shown when somebody joins it", async () => {
  const setting = await belowEngine({ periscope: { roleList: "omitsWithoutDashboards" } });
  const { roleId, a } = membership(setting.emulator, "periscope");
  const plan = await expectPlanToHappen(setting, {
    team: declare("periscope:RoleSubjectBinding", { roleId, subjects: [a] }),
  });
  expect(plan.people[0].changes[0].rolesGained).toEqual(["Team"]);
});
