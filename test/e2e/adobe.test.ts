import { adobe as sdk } from "../../provider";
import { binding, GRANTS, grantsOf, membersOf, role, users } from "../adobe/program";
import { idOf, programOf } from "../support/declaration";
import { failure, writes } from "../support/fixtures";
import { onEngine } from "../support/on-engine";
import { changedLines, walk } from "../support/walk";

const [analyst, engineer, stranger] = users(3);

test.each([
  {},
  {
    listKey: "roles",
    rolePaging: "link",
    subjectPaging: "oneBased",
    maxPageSize: 2,
    postGrants: "ignored",
    emptyLists: "absent",
    repeatedMembership: "refused",
    duplicateNames: "allowed",
    deleteHeldRole: "refused",
    sandboxHeader: "required",
  },
] as const)("a role and its binding pass the walk under %j", async (switches) => {
  const setting = await onEngine({ shuffle: true, adobe: switches });
  const { adobe } = setting.emulator;
  const others = structuredClone(adobe.roles);
  const changed = { permissionSets: ["manage-schemas", "view-datasets"], sandboxes: ["dev"], labels: [] };

  await walk(setting, {
    first: { ...role(GRANTS), ...binding(idOf("stewards"), [analyst, "group:9001"]) },
    second: { ...role(changed), ...binding(idOf("stewards"), ["group:9001", engineer, engineer]) },
    held: ({ stewards }) => [grantsOf(adobe.role(stewards)), membersOf(adobe.role(stewards))],
    afterFirst: [GRANTS, ["ims-group:9001", analyst]],
    afterSecond: [changed, ["ims-group:9001", engineer]],
    afterDestroy: [undefined, undefined],
    diff: [
      "+ view-datasets: true",
      "+ dev: true",
      "- prod: true",
      "- core/S1: true",
      `+ ${engineer}: true`,
      `- ${analyst}: true`,
    ],
    edit({ stewards }) {
      adobe.role(stewards).permissionSets = ["manage-schemas", "view-sources"];
      adobe.removeSubject(stewards, "9001");
    },
    drift: ["+ view-datasets: true", "- view-sources: true", "+ group:9001: true"],
    remove: ({ stewards }) => adobe.removeRole(stewards),
  });
  expect(adobe.roles).toEqual(others);
});

test("get and the look-ups read a system role and its members, and write nothing", async () => {
  const { emulator, stack } = await onEngine();
  const system = emulator.adobe.role("Sandbox Administrators");
  system.subjects = [];
  emulator.adobe.addSubject(system.id, stranger.replace("user:", ""));

  const { outputs } = await stack.up(() => {
    const { id } = sdk.getRoleOutput({ name: system.name });
    const { name, permissionSets, sandboxes, labels } = sdk.CustomRole.get("system", id);
    return {
      role: { name, permissionSets, sandboxes, labels },
      subjects: sdk.RoleSubjectBinding.get("members", id).subjects,
      user: sdk.getUserOutput({ email: "analyst@example.com" }).id,
      sets: sdk.getPermissionSetsOutput().permissionSets.length,
    };
  });
  expect(outputs).toEqual({
    role: { name: system.name, ...grantsOf(system) },
    subjects: [stranger],
    user: emulator.adobe.users[1].id,
    sets: emulator.adobe.permissionSets.length,
  });
  await stack.destroy();
  expect(writes(emulator)).toEqual([]);
});

test("a PUT that clears the grants fails with their names, and the next preview offers them back", async () => {
  const { emulator, stack } = await onEngine({ adobe: { putGrants: "cleared", rolePatch: "refused" } });
  const { adobe } = emulator;
  const renamed = programOf(role({ ...GRANTS, name: "Data stewards" }));
  const { stewards } = (await stack.up(programOf(role(GRANTS)))).outputs;

  const lost = ["permissionSets: manage-schemas", "sandboxes: prod", "labels: core/S1"];
  const message = await failure(stack.up(renamed));
  for (const grant of lost) expect(message).toContain(`missing: ${grant}`);

  // After a failure the engine keeps the old inputs and draws its diff from them, so a warning has to say it.
  const { changes, output } = await stack.preview(renamed);
  expect(changes).toEqual({ update: 1 });
  for (const grant of lost) expect(output).toContain(`+ ${grant}`);
  const refreshed = await stack.preview(renamed, { refresh: true });
  expect(changedLines(refreshed.output)).toEqual(["+ core/S1: true", "+ manage-schemas: true", "+ prod: true"]);

  adobe.options.putGrants = "honoured";
  await stack.up(renamed);
  expect(grantsOf(adobe.role(stewards as string))).toEqual(GRANTS);
});
