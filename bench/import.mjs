// Times `saas-rbac import --stack` on a Periscope site, and again with ten times the users.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { startEmulator } from "../dist/emulator/index.js";
import { engineEnvironment } from "../scripts/engine/environment.cjs";
import { printVerdict } from "./engine/report.mjs";

const ROLES = 100;
const USERS = 2000;
const TARGET = { seconds: 30, megabytes: 500, ratio: 11 };
const main = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));

function seed(periscope, users) {
  const privileges = [{ object_type: "Dashboard", permissions: ["read_dashboards", "download_pdf"] }];
  const roles = Array.from({ length: ROLES }, (_, n) => periscope.addRole({ name: `Team ${n}`, privileges }).id);
  for (let n = periscope.users.length; n < users; n++) {
    periscope.addUser({ email: `user${n}@example.com`, roles: [roles[n % ROLES], roles[(n * 7 + 1) % ROLES]] });
  }
}

/** The peak memory so far of the processes that `pid` is running, in kB. Only Linux tells. */
function childrenKilobytes(pid) {
  try {
    const children = readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").match(/\d+/g) ?? [];
    const peakOf = (child) => Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${child}/status`, "utf8"))?.[1] ?? 0);
    return children.reduce((sum, child) => sum + peakOf(child), 0);
  } catch {
    return 0;
  }
}

async function timeImport(options) {
  const probe = join(options.cwd, "peak.cjs");
  const report = 'require("fs").writeFileSync(__filename + ".kb", String(process.resourceUsage().maxRSS))';
  writeFileSync(probe, `process.on("exit", () => ${report});`);
  const args = ["--require", probe, main, "import", "periscope", "--stack", "bench", "--out", "access.ts", "--yes"];

  const started = performance.now();
  const command = spawn(process.execPath, args, { ...options, stdio: ["ignore", "ignore", "inherit"] });
  let engineKb = 0;
  const watch = setInterval(() => (engineKb = Math.max(engineKb, childrenKilobytes(command.pid))), 50);
  const [code] = await once(command, "exit");
  clearInterval(watch);
  if (code !== 0) throw new Error(`The import ended with status ${code}.`);
  const seconds = (performance.now() - started) / 1000;
  return { seconds, own: Number(readFileSync(`${probe}.kb`, "utf8")) / 1024, engine: engineKb / 1024 };
}

async function measure(users) {
  const folder = mkdtempSync(join(tmpdir(), "saas-rbac-bench-"));
  const emulator = await startEmulator();
  try {
    seed(emulator.periscope, users);
    const cwd = join(folder, "project");
    mkdirSync(cwd);
    writeFileSync(join(cwd, "Pulumi.yaml"), "name: bench\nruntime: nodejs\n");
    const options = { cwd, env: { ...process.env, ...engineEnvironment(folder), ...emulator.env } };
    const pulumi = (...args) => execFileSync("pulumi", args, { ...options, stdio: "pipe", maxBuffer: Infinity });
    pulumi("stack", "init", "bench");

    const { seconds, own, engine } = await timeImport(options);

    const { resources } = JSON.parse(pulumi("stack", "export")).deployment;
    const count = (name) => resources.filter(({ type }) => type.endsWith(`:${name}`)).length;
    if (count("User") !== users || count("CustomRole") !== ROLES) throw new Error("The stack lacks roles or users.");
    if (emulator.requests.some(({ write }) => write)) throw new Error("The import wrote to the vendor.");
    console.log(
      `${ROLES} roles, ${users} users: ${seconds.toFixed(1)} s, ${emulator.requests.length} requests, ` +
        `peak ${own.toFixed(0)} MB in saas-rbac and ${engine ? `${engine.toFixed(0)} MB` : "unknown"} in pulumi`,
    );
    return { seconds, megabytes: own + engine };
  } finally {
    await emulator.close();
    rmSync(folder, { recursive: true, force: true });
  }
}

console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0]?.model}, no added latency`);
const small = await measure(USERS);
const large = await measure(USERS * 10);
const checks = [
  ["seconds", small.seconds, TARGET.seconds],
  ["MB, both peaks added", small.megabytes, TARGET.megabytes],
  ["times the time for ten times the users", large.seconds / small.seconds, TARGET.ratio],
  ["times the memory for ten times the users", large.megabytes / small.megabytes, TARGET.ratio],
];
for (const [what, value, most] of checks) printVerdict({ what, value, most });
