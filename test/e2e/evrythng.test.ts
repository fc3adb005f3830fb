import { setTimeout as sleep } from "node:timers/promises";
import { evrythng as sdk } from "../../provider";
import { namesIn } from "../evrythng/program";
import { failure, writes } from "../support/fixtures";
import { membership } from "../support/memberships";
import { onEngine } from "../support/on-engine";

const KEYS = /OperatorKey|ApplicationKey|EmulatorEvrythngKey/;

test("get and the look-ups read what exists, and nobody's key reaches state or the screen", async () => {
  const { emulator, stack } = await onEngine();
  const { evrythng } = emulator;
  const { analyst, scanner, packaging, access } = namesIn(evrythng);
  const auditors = evrythng.addOperatorRole({ name: "Auditors", customFields: { enabledStates: ["app"], tier: 2 } });
  Object.assign(evrythng.switch(auditors.id, "project_read"), { enabled: true, projects: [packaging] });
  const scanners = evrythng.addAppUserRole({ name: "Scanners", permissions: [{ path: "/thngs", access: "ur" }] });
  access(analyst).role = auditors.id;
  evrythng.applications[0].defaultRole = scanners.id;

  const { outputs, output } = await stack.up(() => {
    const { permissions, enabledStates, customFields } = sdk.OperatorRole.get("auditors", auditors.id);
    return {
      auditors: { permissions, enabledStates, customFields },
      scanners: sdk.AppUserRole.get("scanners", sdk.getRoleOutput({ name: "Scanners" }).id).permissions,
      holders: [auditors, scanners].map(({ id, name }) => sdk.RoleSubjectBinding.get(name, id).subjects),
      operators: sdk.getOperatorsOutput().operators,
      application: sdk.getApplicationOutput({
        name: "Scanner",
        projectId: sdk.getProjectOutput({ name: "Packaging" }).id,
      }),
    };
  });
  expect(outputs).toEqual({
    auditors: { permissions: { projectRead: [packaging] }, enabledStates: ["app"], customFields: { tier: 2 } },
    scanners: [{ path: "/thngs", access: "ru" }],
    holders: [[analyst], [scanner]],
    operators: expect.arrayContaining([expect.objectContaining({ subject: analyst, roleId: auditors.id })]),
    application: expect.objectContaining({ subject: scanner, defaultRole: scanners.id }),
  });
  expect(output + JSON.stringify(await stack.state())).not.toMatch(KEYS);
  expect(writes(emulator)).toEqual([]);
});

test("a subject that moves between the bindings of two roles gets the new one and nothing else, in any order", async () => {
  const { emulator, stack } = await onEngine();
  const { analyst, engineer, scanner, roleOf } = namesIn(emulator.evrythng);
  // The operators cross, so that each binding both gives and takes. No fallback would let the application drop.
  const program =
    (homes: string[], { dependsOn = false, only = ["left", "right"], description = "" } = {}) =>
    () => {
      const ids = {};
      let previous = [];
      for (const side of ["left", "right"]) {
        const [operators, users] = [sdk.OperatorRole, sdk.AppUserRole].map(
          (Role) => new Role(side, { name: `${side} ${Role.name}`, description }),
        );
        ids[side] = [operators.id, users.id];
        if (!only.includes(side)) continue;
        const here = [analyst, engineer, scanner].filter((_, at) => homes[at] === side);
        const opts = dependsOn ? { dependsOn: previous } : {};
        previous = [[operators, "operator"] as const, [users, "application"] as const].map(([role, kind]) => {
          const subjects = here.filter((subject) => subject.startsWith(kind));
          return new sdk.RoleSubjectBinding(`${side}-${kind}`, { roleId: role.id, subjects }, opts);
        });
      }
      return ids;
    };
  let homes = ["left", "right", "left"];
  const ids = (await stack.up(program(homes))).outputs;

  for (const [next, options] of [
    [["right", "left", "right"], {}],
    [["left", "right", "left"], { description: "The roles change too" }],
    [["right", "left", "right"], { dependsOn: true }],
    [["left", "right", "left"], { dependsOn: true, description: "The roles change too" }],
    [["right", "right", "right"], { only: ["right"] }],
  ] as const) {
    emulator.requests = [];
    await stack.up(program([...next], options));
    const roles = [ids[next[0]][0], ids[next[1]][0], ids[next[2]][1]];
    expect([analyst, engineer, scanner].map(roleOf)).toEqual(roles);
    const given = writes(emulator).flatMap(({ body }) => body.role ?? body.defaultRole ?? []);
    expect(given.sort()).toEqual(roles.filter((_, at) => next[at] !== homes[at]).sort());
    homes = [...next];
  }
});

test("a removed operator gets the fallback, and an application stays until it has one", async () => {
  const { emulator, stack } = await onEngine();
  const { analyst, engineer, scanner, roleOf } = namesIn(emulator.evrythng);
  const program = (subjects: string[], fallbackRoleId?: string) => () => {
    const [auditors, viewers] = ["Auditors", "Viewers"].map((name) => new sdk.OperatorRole(name, { name }));
    const scanners = new sdk.AppUserRole("Scanners", { name: "Scanners" });
    new sdk.RoleSubjectBinding("operators", { roleId: auditors.id, subjects, fallbackRoleId: viewers.id });
    if (subjects.length > 1 || fallbackRoleId)
      new sdk.RoleSubjectBinding("applications", { roleId: scanners.id, subjects: [scanner], fallbackRoleId });
  };
  const held = () => [analyst, engineer, scanner].map((subject) => emulator.evrythng.role(roleOf(subject)).name);

  await stack.up(program([analyst, engineer]));
  expect(await failure(stack.up(program([analyst])))).toContain("Set `fallbackRoleId` on the binding");
  expect(held()).toEqual(["Auditors", "Viewers", "Scanners"]);

  await stack.up(program([analyst], "base_app_user"));
  await stack.up(program([analyst]));
  expect(held()).toEqual(["Auditors", "Viewers", "base_app_user"]);
});

test("one operator under two spellings is refused, also if one binding learns its role's id late", async () => {
  const { emulator, stack } = await onEngine();
  const { roleId, a } = membership(emulator, "evrythng");
  const program = (isTwice) => () => {
    const late = new sdk.OperatorRole("late", { name: "Late", permissions: { globalRead: isTwice } });
    const slowId = late.id.apply((id) => sleep(1500, id));
    new sdk.RoleSubjectBinding("by-id", { roleId: slowId, subjects: [a] });
    const subjects = isTwice ? [{ subject: "user:a@example.com", until: "2999-01-01" }] : [];
    new sdk.RoleSubjectBinding("by-address", { roleId, subjects });
  };
  await stack.up(program(false));
  expect(await failure(stack.preview(program(true)))).toMatch(/"by-address" declares .* under another name/);
});
