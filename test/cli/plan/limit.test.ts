import { declare, idOf } from "../../support/declaration";
import { belowEngine } from "../../support/fixtures";
import { membership } from "../../support/memberships";
import { planFor } from "./planning";

const bind = (vendor, roleId, subjects) => declare(`${vendor}:RoleSubjectBinding`, { roleId, subjects });

async function twenty(vendor) {
  const setting = await belowEngine();
  const site = membership(setting.emulator, vendor, { addresses: true });
  for (let at = 0; at < 100; at++) setting.emulator.periscope.addUser({ email: `other${at}@example.com` });
  return { setting, ...site, people: Array.from({ length: 20 }, (_, at) => site.addSubject(`p${at}`)) };
}

test.each(["treasuredata", "periscope"])(
  "%s: users who were given nothing there do not make a loss look small",
  async (vendor) => {
    const { setting, roleId, people } = await twenty(vendor);
    await setting.stack.up({ team: bind(vendor, roleId, people) });
    const { code, losses } = await planFor(setting, { team: bind(vendor, roleId, []) });
    expect([code, losses.losing, losses.accounts.map(({ account }) => account)]).toEqual([2, 20, [vendor]]);
    expect(losses.holders).toBeLessThan(25);
  },
);

test("a large account that the change touches does not hide a loss in a small one", async () => {
  const { setting, roleId, people } = await twenty("treasuredata");
  const large = membership(setting.emulator, "periscope");
  for (let at = 0; at < 100; at++) large.grant(large.roleId, `user:other${at}@example.com`);
  await setting.stack.up({ team: bind("treasuredata", roleId, people) });
  const plan = await planFor(setting, { other: bind("periscope", large.roleId, [large.a]) });
  expect(plan.losses.objection).toMatch(/^20 of 2\d people at treasuredata would lose a role/);
});

const roles = {
  adobe: (grants) => ({
    role: declare("adobe:CustomRole", {
      name: "R",
      permissionSets: ["view-schemas", "view-datasets"].slice(0, grants),
      sandboxes: ["prod"],
    }),
  }),
  periscope: (grants) => ({
    role: declare("periscope:CustomRole", {
      name: "R",
      privileges: { Dashboard: ["read_dashboards", "create_dashboards"].slice(0, grants) },
    }),
  }),
  evrythng: (grants) => ({
    role: declare("evrythng:OperatorRole", {
      name: "R",
      permissions: { globalRead: grants > 0, glProjectUpdate: grants > 1 },
      enabledStates: ["app"],
    }),
  }),
  treasuredata: (grants) => ({
    role: declare("treasuredata:Policy", { name: "R", columnPermissions: [{ tags: ["pii"], except: true }] }),
    ...(grants > 0 && {
      grants: declare("treasuredata:PolicyPermission", {
        policyId: idOf("role"),
        permissions: {
          Journeys: [{ operation: "view" }],
          ...(grants > 1 && { Segmentation: [{ operation: "full" }] }),
        },
      }),
    }),
  }),
};

test.each(Object.keys(roles))(
  "%s: a role that no longer grants anything is lost, and a narrower one is not",
  async (vendor) => {
    const { setting, people } = await twenty(vendor);
    const program = (grants) => ({ ...roles[vendor](grants), team: bind(vendor, idOf("role"), people) });
    await setting.stack.up(program(2));
    expect(await planFor(setting, program(1))).toMatchObject({ code: 0, losses: { losing: 0 } });
    expect(await planFor(setting, program(0))).toMatchObject({ code: 2, losses: { losing: 20 } });
  },
);

test.each(["mparticle", "adobe", "evrythng"])(
  "a refusal at %s, where only a leaver is looked for, is a note",
  async (vendor) => {
    const setting = await belowEngine();
    const { roleId, a } = membership(setting.emulator, "treasuredata");
    await setting.stack.up({ team: bind("treasuredata", roleId, [a]) });
    setting.emulator.inject({ vendor, status: 403, times: Infinity });
    const plan = await planFor(setting, {});
    expect(plan).toMatchObject({ code: 0, complete: true, people: [{ who: "a@example.com" }] });
    expect(plan.notes).toContainEqual(expect.stringContaining(`What a leaver still holds at ${vendor} is unknown.`));
  },
);
