import { deepStrictEqual } from "node:assert";
import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { startEmulator } from "../../dist/emulator/index.js";
import { engineEnvironment } from "../../scripts/engine/environment.cjs";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const SETTING = /^(MPARTICLE|PERISCOPE|TREASUREDATA|EVRYTHNG|ADOBE|SAAS_RBAC|PULUMI)_/;

/** Every contender saves the very same stub in state. It loads whatever the project has under the package's name. */
function makeProject(folder, host) {
  const modules = join(folder, "node_modules");
  const installed = join(modules, "pulumi-saas-rbac");
  mkdirSync(modules, { recursive: true });
  writeFileSync(join(folder, "Pulumi.yaml"), "name: bench\nruntime: nodejs\n");
  symlinkSync(here("../../node_modules/@pulumi"), join(modules, "@pulumi"), "junction");
  if (!host) return symlinkSync(here("../.."), installed, "junction");
  mkdirSync(installed);
  writeFileSync(join(installed, "host.js"), `module.exports = require(${JSON.stringify(fileURLToPath(host))});`);
}

/**
 * Gives `work` a project with an empty stack and an emulator of its own. `program` and `host` are file URLs; without
 * a `host`, the provider is this package.
 */
export async function withProject({ program, host }, work) {
  const folder = mkdtempSync(join(tmpdir(), "saas-rbac-bench-"));
  const [cwd, report, input] = ["project", "provider.json", "operation.json"].map((name) => join(folder, name));
  const emulator = await startEmulator();

  function run(command, args, variables) {
    const env = {
      ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !SETTING.test(name))),
      ...engineEnvironment(folder),
      ...emulator.env,
      SAAS_RBAC_LOCK_DIR: join(folder, "locks"),
      ...variables,
    };
    return promisify(execFile)(command, args, { cwd, env, maxBuffer: Infinity });
  }

  /** The run is void unless the engine reports what is `expected`. */
  async function operate(operation, variables) {
    writeFileSync(input, JSON.stringify(operation));
    const result = JSON.parse((await run(process.execPath, [fileURLToPath(program), input], variables)).stdout);
    deepStrictEqual(result.changes, operation.expected);
    return result;
  }

  /** Adds the probe's report, and leaves only this operation's requests in the emulator. */
  async function probe(operation, variables, profile) {
    emulator.requests = [];
    rmSync(report, { force: true });
    const result = await operate(operation, {
      ...variables,
      NODE_OPTIONS: `--require ${JSON.stringify(here("probe.cjs"))}`,
      BENCH_REPORT: report,
      BENCH_PROFILE: profile,
    });
    return { ...result, ...JSON.parse(readFileSync(report, "utf8")), requests: emulator.requests.length };
  }

  async function resources() {
    return JSON.parse((await run("pulumi", ["stack", "export", "--stack", "bench"])).stdout).deployment.resources;
  }

  try {
    makeProject(cwd, host);
    return await work({ folder, emulator, operate, probe, resources });
  } finally {
    await emulator.close();
    rmSync(folder, { recursive: true, force: true });
  }
}
