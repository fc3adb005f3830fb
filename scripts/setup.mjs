// Runs first in a bare clone, so it and what it imports use Node's own modules only.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { ensureEngine } from "./engine/install.mjs";
import { run, step } from "./build/progress.mjs";

const root = fileURLToPath(new URL("..", import.meta.url));
const readJson = (...path) => JSON.parse(readFileSync(join(root, ...path), "utf8"));

function installedAsLocked() {
  return Object.entries(readJson("package-lock.json").packages).every(([folder, locked]) => {
    if (!folder) return true;
    if (!existsSync(join(root, folder, "package.json"))) return locked.optional;
    return locked.link || readJson(folder, "package.json").version === locked.version;
  });
}

function install() {
  // `npm ci` would empty node_modules under a test run or an editor that is using it.
  const verb = existsSync(join(root, "node_modules")) ? ["install", "--no-save"] : ["ci"];
  const flags = ["--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"];
  return run("npm", [...verb, ...flags], { cwd: root, shell: process.platform === "win32" });
}

try {
  if (!installedAsLocked()) await step("Installing dependencies", install);
  await step("Building", () => run(process.execPath, [join(root, "scripts", "build", "build.mjs")]));
  console.error(`> Engine: ${await ensureEngine()}`);
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
