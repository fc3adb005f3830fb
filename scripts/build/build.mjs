// Builds dist/ in place, so that a test run which is using it carries on.
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { lock } from "proper-lockfile";
import { ignoreInternalDeclarations } from "./declarations.mjs";
import { makeExportsLazy } from "./lazy-exports.mjs";
import { run } from "./progress.mjs";

const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
process.chdir(process.argv[2] ?? fileURLToPath(new URL("../..", import.meta.url)));

const cache = join("node_modules", ".cache", "build");
const buildInfo = join(cache, "tsbuildinfo");
const lastGoodBuild = join(cache, "inputs");

const filesIn = (folder) => (existsSync(folder) ? readdirSync(folder, { recursive: true }) : []);

function findSources() {
  const { include } = JSON.parse(readFileSync("tsconfig.json", "utf8"));
  const files = include.flatMap((folder) => filesIn(folder).map((file) => join(folder, file)));
  return files.filter((file) => file.endsWith(".ts"));
}

function fingerprint(files) {
  const stats = files.map((file) => [file, statSync(file, { throwIfNoEntry: false })]);
  return stats.map(([file, stat]) => `${file} ${stat?.size} ${stat?.ctimeMs}`).join("\n");
}

function removeOrphans() {
  for (const output of filesIn("dist").filter((file) => file !== ".npmignore")) {
    const source = output.replace(/\.(js|d\.ts)(\.map)?$/, ".ts");
    if (!existsSync(source)) rmSync(join("dist", output), { recursive: true, force: true });
  }
}

/** An incremental tsc trusts its record, and would not write a deleted output again. */
function lostOutputs(sources) {
  if (!existsSync(buildInfo)) return true;
  const record = readFileSync(buildInfo, "utf8");
  return sources
    .filter((source) => !source.endsWith(".d.ts") && record.includes(`/${source.replaceAll("\\", "/")}"`))
    .some((source) => [".js", ".d.ts"].some((ending) => !existsSync(join("dist", source.replace(/\.ts$/, ending)))));
}

async function build() {
  removeOrphans();
  const sources = findSources();
  const inputs = fingerprint([...sources, "tsconfig.json", "package.json", "package-lock.json"]);
  if (lostOutputs(sources)) rmSync(buildInfo, { force: true });
  else if (existsSync(lastGoodBuild) && readFileSync(lastGoodBuild, "utf8") === inputs) return;

  rmSync(lastGoodBuild, { force: true });
  try {
    await run(process.execPath, [tsc, "--incremental", "--tsBuildInfoFile", buildInfo]);
    makeExportsLazy();
    writeFileSync(lastGoodBuild, inputs);
  } finally {
    if (existsSync("dist/cli/main.js")) chmodSync("dist/cli/main.js", 0o755);
  }
}

mkdirSync(cache, { recursive: true });
// Of two builds at once, the slower would overwrite newer output with older.
const unlock = await lock(cache, { stale: 20_000, retries: { retries: 3000, factor: 1, minTimeout: 200 } });
try {
  await build();
  if (existsSync("package.json")) ignoreInternalDeclarations();
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
} finally {
  await unlock();
}
