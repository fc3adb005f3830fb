import { adobe as sdk } from "../../provider";
import { GRANTS, grantsOf, role, users } from "../adobe/program";
import { programOf } from "../support/program-of";
import { failure, writes } from "../support/fixtures";
import { onEngine } from "../support/on-engine";
import { changedLines } from "../support/walk";

const [, , stranger] = users(3);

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
