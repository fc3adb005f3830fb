import { join } from "node:path";
import { programFrom } from "../../scripts/engine/program.cjs";
import { saasRbac } from "../cli/audit/command-line";
import { brief } from "../cli/audit/setting";
import { declare } from "../support/declaration";
import { programOf } from "../support/program-of";
import { failure } from "../support/fixtures";
import { onEngine } from "../support/on-engine";

const roleWithId = (roleId, opts = {}) =>
  programOf({ role: declare("mparticle:CustomRole", { roleId, name: roleId, tasks: [] }, opts) });
const importInto = (stack) => saasRbac(stack, "import", "mparticle", "--stack", "dev", "--out", "access.ts", "--yes");
const marked = async (stack, mark) => (await stack.state()).resources.filter((one) => one[mark]).map(({ id }) => id);

async function findings(stack) {
  const { stdout } = await saasRbac(stack, "audit", "mparticle", "--stack", "dev", "--format", "json");
  return brief(JSON.parse(stdout));
}

test("a role that a replacement could not delete is unmanaged, and an import keeps it from the next up", async () => {
  const { emulator, stack } = await onEngine();
  await stack.up(roleWithId("old"));
  emulator.mparticle.held.add("old");
  await failure(stack.up(roleWithId("new")));
  expect(await marked(stack, "delete")).toEqual(["old"]);

  expect(await findings(stack)).toEqual(["unmanaged-role | mparticle | old"]);
  expect((await importInto(stack)).stdout).toContain("Added 1 resource");

  emulator.mparticle.held.clear();
  await stack.up(async () => {
    await programFrom(join(stack.workDir, "access.ts"))();
    return roleWithId("new")();
  });
  expect(await marked(stack, "delete")).toEqual([]);
  expect(emulator.mparticle.roles.map(({ role_id }) => role_id)).toEqual(["old", "new"]);
  expect(await findings(stack)).toEqual([]);
}, 400_000);

test("a role that a replacement deleted and could not make again is drift, and is not declared twice", async () => {
  const { emulator, stack } = await onEngine();
  await stack.up(roleWithId("old"));
  emulator.inject({ method: "PUT", skip: 1, status: 400, times: Infinity });
  await failure(stack.up(roleWithId("new", { deleteBeforeReplace: true })));
  expect(await marked(stack, "pendingReplacement")).toEqual(["old"]);

  expect(await findings(stack)).toEqual(["drift | mparticle | old | deleted"]);
  emulator.mparticle.addRole({ role_id: "old" });
  expect((await importInto(stack)).stdout).toContain("There is nothing new to import");
}, 400_000);
