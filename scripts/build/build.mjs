// Builds dist/ in place, so that a test run which is using it carries on.
import { chmodSync, existsSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { lock } from "proper-lockfile";
import { ignoreInternalFiles } from "./declarations.mjs";
import { run } from "./progress.mjs";

const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
process.chdir(process.argv[2] ?? fileURLToPath(new URL("../..", import.meta.url)));

// It is in dist/, so that deleting that folder gives a full build.
const buildInfo = join("dist", ".tsbuildinfo");
const lockFolder = join("node_modules", ".cache", "build");

/** tsc never deletes an output whose source is gone. */
function removeOrphans() {
  const outputs = existsSync("dist") ? readdirSync("dist", { recursive: true }) : [];
  for (const output of outputs.filter((file) => !file.startsWith("."))) {
    const source = output.replace(/\.(js|d\.ts)(\.map)?$/, ".ts");
    if (!existsSync(source)) rmSync(join("dist", output), { recursive: true, force: true });
  }
}

mkdirSync(lockFolder, { recursive: true });
// Of two builds at once, the slower would overwrite newer output with older.
const unlock = await lock(lockFolder, { stale: 20_000, retries: { retries: 3000, factor: 1, minTimeout: 200 } });
try {
  removeOrphans();
  await run(process.execPath, [tsc, "--incremental", "--tsBuildInfoFile", buildInfo]);
  if (existsSync("package.json")) ignoreInternalFiles();
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
} finally {
  if (existsSync("dist/cli/main.js")) chmodSync("dist/cli/main.js", 0o755);
  await unlock();
}
