import { deepStrictEqual, strictEqual } from "node:assert";
import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { startEmulator } from "../../dist/emulator/index.js";
import { engineEnvironment } from "../../scripts/engine/environment.cjs";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

/** All three save the very same stub in state. It loads whatever the project has under the package's name. */
function makeProject(folder, contender) {
  const modules = join(folder, "node_modules");
  const installed = join(modules, "pulumi-saas-rbac");
  mkdirSync(modules, { recursive: true });
  writeFileSync(join(folder, "Pulumi.yaml"), "name: bench\nruntime: nodejs\n");
  symlinkSync(here("../../node_modules/@pulumi"), join(modules, "@pulumi"), "junction");
  if (contender === "package") return symlinkSync(here("../.."), installed, "junction");
  mkdirSync(installed);
  writeFileSync(join(installed, "host.js"), `module.exports = require(${JSON.stringify(here(`${contender}.cjs`))});`);
}

/** Gives `work` an empty stack, with an emulator of its own. */
export async function withStack(contender, profileFolder, work) {
  const folder = mkdtempSync(join(tmpdir(), "saas-rbac-bench-"));
  const [project, report] = [join(folder, "project"), join(folder, "provider.json")];
  const emulator = await startEmulator();
  const inherited = Object.entries(process.env).filter(([name]) => !/^(MPARTICLE|SAAS_RBAC|PULUMI)_/.test(name));

  async function operate(operation, variables) {
    const env = {
      ...Object.fromEntries(inherited),
      ...engineEnvironment(folder),
      ...emulator.env,
      SAAS_RBAC_LOCK_DIR: join(folder, "locks"),
      MPARTICLE_ROLE_LIMIT: String(operation.roles),
      ...variables,
    };
    emulator.mparticle.options.maxRoles = operation.roles;
    const args = [here("program.cjs"), JSON.stringify({ contender, ...operation })];
    const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: project, env });
    const result = JSON.parse(stdout);
    deepStrictEqual(result.changes, operation.expected);
    if (contender !== "floor") strictEqual(emulator.mparticle.roles.length, operation.roles);
    return result;
  }

  function prepare(roles) {
    emulator.mparticle.options.requestsPerMinute = 0;
    const quickly = { PULUMI_SKIP_CHECKPOINTS: "true", MPARTICLE_REQUESTS_PER_MINUTE: "100000" };
    return operate({ verb: "up", roles, parallel: roles, expected: { create: roles + 1 } }, quickly);
  }

  async function measure(operation) {
    emulator.options.latencyMs = 100;
    emulator.mparticle.options.requestsPerMinute = 100;
    emulator.mparticle.resetRateLimit();
    emulator.requests = [];
    rmSync(report, { force: true });
    const result = await operate(operation, {
      NODE_OPTIONS: `--require ${JSON.stringify(here("probe.cjs"))}`,
      BENCH_REPORT: report,
      BENCH_PROFILE: profileFolder && resolve(profileFolder, `${contender}-${operation.verb}-${operation.parallel}`),
    });
    return {
      ...result,
      ...JSON.parse(readFileSync(report, "utf8")),
      requests: emulator.requests.length,
      tokenless: emulator.requests.filter(({ path }) => !path.endsWith("/token")).length,
    };
  }

  try {
    makeProject(project, contender);
    await work({ prepare, measure });
  } finally {
    await emulator.close();
    rmSync(folder, { recursive: true, force: true });
  }
}
