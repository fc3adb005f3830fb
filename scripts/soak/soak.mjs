// Many processes change the three shared documents on the emulator while requests fail and lock holders are killed.
import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import { Command, InvalidArgumentError, Option } from "commander";
import { startPostgres } from "./postgres.cjs";
import { soak } from "./run.mjs";

const upTo =
  (most, least = 1) =>
  (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
  };

const options = new Command("soak")
  .description(
    "Checks that no acknowledged change is lost, and that access ends when it should. Everything runs on loopback.",
  )
  .addOption(
    new Option("--lock <kinds...>", "`none` is the control, which should lose changes")
      .choices(["file", "postgres", "none"])
      .default(["file", "postgres"]),
  )
  .addOption(new Option("--only <part>", "default: both").choices(["locks", "model"]))
  .option("--histories <count>", "random histories of bindings to play at each vendor", upTo(5000), 150)
  .option("--processes <count>", "writers at once", upTo(32), 8)
  .option("--changes <count>", "acknowledged changes to reach", upTo(10_000), 1000)
  .option("--faults <percent>", "requests that are faulted", upTo(30, 0), 10)
  .option("--kills <count>", "lock holders to kill", upTo(100, 0), 10)
  .option("--minutes <count>", "time limit for each kind of lock", upTo(60), 8)
  .parse()
  .opts();

for (const lock of options.only === "model" ? [] : options.lock) {
  const postgres = lock === "postgres" ? await startPostgres() : undefined;
  const result = await soak({ ...options, lock, lockUrl: postgres?.url }).finally(() => postgres?.stop());
  const { acknowledged, failed, unanswered, requests, faulted, killed, states, lost, seconds } = result;
  console.log(`Lock: ${lock}. ${options.processes} processes, ${seconds} s.`);
  console.log(`  changes:  ${acknowledged} acknowledged, ${failed.length} failed, ${unanswered} unanswered`);
  console.log(`  requests: ${requests}, of which ${faulted} faulted (${((100 * faulted) / requests).toFixed(1)}%)`);
  console.log(`  holders killed: ${killed}`);
  console.log(`  acknowledged changes lost, in any of ${states} states: ${lost.length}`);
  for (const change of lost.slice(0, 5)) console.log(`    lost: ${change}`);
  for (const reason of [...new Set(failed)].slice(0, 5)) console.log(`    failed: ${reason}`);
  if (acknowledged < options.changes) console.log(`  It stopped short of ${options.changes} changes.`);
  if (lost.length > 0 || acknowledged < options.changes) process.exitCode = 1;
}

if (options.only !== "locks" && !options.lock.includes("none")) {
  const env = { MODEL_SEED: String(Date.now()), ...process.env, MODEL_RUNS: String(options.histories) };
  env.ENGINE_CASES ??= "30";
  env.PLAN_SEED ??= env.MODEL_SEED;
  console.log(
    `Model: ${options.histories} histories at each vendor, with MODEL_SEED=${env.MODEL_SEED}; plans with PLAN_SEED=${env.PLAN_SEED}.`,
  );
  const jest = createRequire(import.meta.url).resolve("jest/bin/jest");
  const { status } = spawnSync(
    process.execPath,
    [jest, "--testPathIgnorePatterns=/browser/", "--", "test/faults/memberships", "property", "test/e2e/random"],
    {
      env,
      stdio: "inherit",
    },
  );
  if (status !== 0) process.exitCode = 1;
}
