// A tour on the real engine, against the emulator. It needs no account and leaves nothing behind.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import automation from "@pulumi/pulumi/automation/index.js";
import { startEmulator } from "pulumi-saas-rbac/emulator";
import { engineEnvironment } from "./engine/environment.cjs";
import { programFrom } from "./engine/program.cjs";
import { run } from "./build/progress.mjs";

const checkout = fileURLToPath(new URL("..", import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "saas-rbac-demo-"));
const workDir = join(folder, "project");
const shown = { color: process.stdout.isTTY ? "always" : "never", onOutput: (text) => process.stdout.write(text) };
const withDiff = { ...shown, diff: true };

let steps = 0;
const heading = (text) => console.log(`\n=== ${++steps}. ${text}\n`);

function linkPackages() {
  mkdirSync(join(workDir, "node_modules"), { recursive: true });
  symlinkSync(checkout, join(workDir, "node_modules/pulumi-saas-rbac"), "junction");
  symlinkSync(join(checkout, "node_modules/@pulumi"), join(workDir, "node_modules/@pulumi"), "junction");
}

function stackOf(stackName, file = join(checkout, "examples", stackName, "index.ts")) {
  return automation.LocalWorkspace.createStack(
    { projectName: "demo", stackName, program: programFrom(file) },
    { workDir },
  );
}

function saasRbac(...args) {
  console.log(`$ saas-rbac ${args.join(" ")}`);
  return run(process.execPath, [join(checkout, "dist/cli/main.js"), ...args], { cwd: workDir });
}

async function quickstart({ mparticle }) {
  const stack = await stackOf("quickstart");
  heading("pulumi preview, for examples/quickstart");
  await stack.preview(withDiff);
  heading("pulumi up");
  await stack.up(shown);

  heading("In mParticle's console, someone takes user_activity:view from Marketer and gives it api_credentials:*");
  mparticle.edit(
    () => (mparticle.role("marketer").tasks = [{ task_id: "audiences:edit" }, { task_id: "api_credentials:*" }]),
  );
  console.log("$ pulumi preview --refresh");
  await stack.preview({ ...withDiff, refresh: true });
  heading("pulumi up --refresh puts it right");
  await stack.up({ ...shown, refresh: true });
  console.log(
    `mParticle now holds: ${mparticle
      .role("marketer")
      .tasks.map(({ task_id }) => task_id)
      .join(", ")}`,
  );

  heading("pulumi destroy");
  await stack.destroy(shown);
}

async function otherVendors(names) {
  for (const name of names) {
    heading(`pulumi up, for examples/${name}`);
    await (await stackOf(name)).up(shown);
  }
}

async function adopt({ mparticle }) {
  heading("A role that was made by hand is brought into a stack");
  mparticle.addRole({ role_id: "support", name: "Support desk", tasks: [{ task_id: "user_activity:view" }] });
  const file = join(workDir, "imported.ts");
  const stack = await stackOf("imported", file);
  await saasRbac("import", "mparticle", "--out", "imported.ts", "--stack", "imported", "--yes");
  console.log(`\n$ cat imported.ts\n${readFileSync(file, "utf8")}\n$ pulumi preview --refresh`);
  await stack.preview({ ...shown, refresh: true, expectNoChanges: true });
}

async function audit({ mparticle }, stacks) {
  heading("Someone makes another role by hand, and the audit finds it");
  mparticle.addRole({ role_id: "shadow", name: "Shadow admin", tasks: [{ task_id: "user_management:*" }] });
  await saasRbac("audit", ...stacks.flatMap((name) => ["--stack", name]));
}

const emulator = await startEmulator();
try {
  // No setting of a real account, and no proxy, may take part.
  for (const name of Object.keys(process.env)) {
    if (/^(MPARTICLE|PERISCOPE|TREASUREDATA|EVRYTHNG|ADOBE|SAAS_RBAC_LOCK)_|^(https?|all)_proxy$/i.test(name))
      delete process.env[name];
  }
  Object.assign(process.env, engineEnvironment(folder), emulator.env);
  linkPackages();
  console.log(`The emulator stands in for all five vendors at ${emulator.url}.`);

  const vendors = ["periscope", "treasuredata", "evrythng", "adobe"];
  await quickstart(emulator);
  await otherVendors(vendors);
  await adopt(emulator);
  await audit(emulator, [...vendors, "imported"]);
} catch (error) {
  console.error(`The demo failed: ${error.message}`);
  process.exitCode = 1;
} finally {
  await emulator.close();
  rmSync(folder, { recursive: true, force: true });
}
