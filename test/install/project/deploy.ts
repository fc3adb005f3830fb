// Uses only what was installed. Besides the plain path, it passes through every unpublished part of the SDK that
// the package relies on.
import * as assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { promisify } from "node:util";
import * as pulumi from "@pulumi/pulumi";
import { startEmulator } from "pulumi-saas-rbac/emulator";
import { declareAccess } from "./index.js";

async function main() {
  const emulator = await startEmulator();
  const { mparticle, periscope, treasuredata, evrythng, adobe } = emulator;
  const held = () =>
    [
      mparticle.role("marketer"),
      periscope.role("Viewers"),
      treasuredata.policy("Analysts"),
      evrythng.role("Scanners"),
      adobe.role("Stewards"),
    ].filter(Boolean).length;
  const viewers = () => periscope.members(periscope.role("Viewers")!.id).map(({ email }) => email);

  // One credential is in the stack's config alone, in plain text.
  const { MPARTICLE_CLIENT_SECRET, ...env } = emulator.env;
  Object.assign(process.env, env);
  let bindingName = "before";
  const stack = await pulumi.automation.LocalWorkspace.createStack(
    { projectName: "install", stackName: "dev", program: async () => declareAccess(bindingName) },
    { workDir: process.cwd() },
  );
  await stack.setConfig("mparticle:clientSecret", { value: MPARTICLE_CLIENT_SECRET });

  assert.match((await stack.preview()).stdout, /mparticle:clientSecret is in plain text/);
  const { outputs } = await stack.up();
  assert.deepEqual([outputs.tasks.value, outputs.found.value], [["audiences:edit"], "marketer"]);
  assert.equal(held(), 5);
  assert.deepEqual(viewers(), ["analyst@example.com"]);

  const resources: { urn: string; outputs: { __provider: string } }[] = (await stack.exportStack()).deployment
    .resources;
  const binding = resources.find(({ urn }) => urn.endsWith("::before"))!;
  assert.ok(Buffer.byteLength(binding.outputs.__provider) < 1000, binding.outputs.__provider);

  // The provider is never called for the new binding, so only its constructor's claim can keep the member.
  bindingName = "after";
  assert.equal((await stack.up({ target: [binding.urn] })).summary.resourceChanges?.delete, 1);
  assert.deepEqual(viewers(), ["analyst@example.com"]);

  const cli = async (...args: string[]) =>
    (await promisify(execFile)("saas-rbac", args, { env: { ...process.env, ...emulator.env } })).stdout;
  assert.match(await cli("--version"), /^\d+\.\d+\.\d+/);
  assert.match(await cli("audit", "--format", "csv"), /analyst@example\.com.*Viewers|Viewers.*analyst@example\.com/);
  await cli("import", "mparticle", "--out", "imported.ts");
  assert.match(readFileSync("imported.ts", "utf8"), /new mparticle\.CustomRole\(/);

  // With its binding gone from the stack, the member would keep the role from being deleted.
  periscope.user("analyst@example.com")!.roles = [periscope.everyoneId];
  mparticle.edit(([role]) => role.tasks.push({ task_id: "rules:view" }));
  assert.equal((await stack.refresh()).summary.resourceChanges?.update, 1);

  await stack.destroy();
  assert.equal(held(), 0);
  await emulator.close();
  console.log("done");
}

void main();
