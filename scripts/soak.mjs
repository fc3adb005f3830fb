// Many processes change the three shared documents on the emulator while requests fail and lock holders are killed.
import { Command, InvalidArgumentError, Option } from "commander";
import { startPostgres } from "./postgres.cjs";
import { soak } from "./soak/run.mjs";

const upTo =
  (most, least = 1) =>
  (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
  };

const options = new Command("soak")
  .description("Checks that no acknowledged change is lost. Everything runs on loopback.")
  .addOption(
    new Option("--lock <kinds...>", "`none` is the control, which should lose changes")
      .choices(["file", "postgres", "none"])
      .default(["file", "postgres"]),
  )
  .option("--processes <count>", "writers at once", upTo(32), 8)
  .option("--changes <count>", "acknowledged changes to reach", upTo(10_000), 1000)
  .option("--faults <percent>", "requests that are faulted", upTo(30, 0), 10)
  .option("--kills <count>", "lock holders to kill", upTo(100, 0), 10)
  .option("--minutes <count>", "time limit for each kind of lock", upTo(60), 8)
  .parse()
  .opts();

for (const lock of options.lock) {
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
