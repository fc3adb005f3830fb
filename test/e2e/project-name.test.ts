import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { mparticle } from "../../provider";
import { saasRbac } from "../cli/audit/command-line";
import { failure, scratchFolder } from "../support/fixtures";
import { onEngine } from "../support/on-engine";

function program() {
  new mparticle.CustomRole("role", { name: "Role", tasks: [] });
  return { tasks: mparticle.getTasksOutput() };
}

test.each([
  ["saas-rbac", "lockURL", "lockUrl"],
  ["mparticle", "orgID", "orgId"],
])("a project named %s may have config keys of its own, but no %s", async (name, slip, meant) => {
  const workDir = scratchFolder();
  writeFileSync(join(workDir, "Pulumi.yaml"), `name: ${name}\nruntime: nodejs\n`);
  const { emulator, stack } = await onEngine({}, { workDir, config: { teams: "sales" } });
  emulator.mparticle.addRole({ role_id: "console" });
  expect(await saasRbac(stack, "doctor", "mparticle", "--stack", "dev")).toMatchObject({ code: 0 });

  expect((await stack.up(program)).changes).toEqual({ create: 1 });
  expect(await saasRbac(stack, "audit", "mparticle", "--stack", "dev")).toMatchObject({ code: 0 });
  expect((await stack.refresh()).changes).toEqual({});
  expect((await stack.destroy()).changes).toEqual({ delete: 1 });
  const imported = await saasRbac(stack, "import", "mparticle", "--stack", "dev", "--out", "roles.ts", "--yes");
  expect(imported.stdout + imported.stderr).toContain("Added 1 resource to stack dev");

  await stack.setConfig({ [slip]: "1" });
  expect(await failure(stack.preview(program))).toContain(`${name}:${slip} is not a setting. Did you mean "${meant}"?`);
});
