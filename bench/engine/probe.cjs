// Loaded into the program and the provider. It reports the provider's peak memory, CPU time and waits for a batch.
const { mkdirSync, renameSync, writeFileSync } = require("node:fs");
const { dirname } = require("node:path");
const { BatchQueue } = require("../../dist/provider/core/base/batch-queue");

const { BENCH_REPORT: report, BENCH_PROFILE: profile } = process.env;
const isProvider = /pulumi-resource-pulumi-nodejs|dynamic-provider/.test(process.argv[1] ?? "");

if (isProvider) {
  let waitMs = 0;
  const save = () => {
    const { maxRSS, userCPUTime, systemCPUTime } = process.resourceUsage();
    const figures = { providerMb: maxRSS / 1024, providerCpu: (userCPUTime + systemCPUTime) / 1e6, waitMs };
    writeFileSync(`${report}.draft`, JSON.stringify(figures));
    renameSync(`${report}.draft`, report);
  };
  const { waitForBatch } = BatchQueue.prototype;
  BatchQueue.prototype.waitForBatch = async function (...args) {
    const started = performance.now();
    await waitForBatch.apply(this, args);
    waitMs += performance.now() - started;
  };
  // The engine may kill the provider without warning, so the report is kept up to date.
  setInterval(save, 100).unref();
  process.on("exit", save);
}

if (profile) {
  const session = new (require("node:inspector").Session)();
  session.connect();
  session.post("Profiler.enable");
  session.post("Profiler.start");
  mkdirSync(dirname(profile), { recursive: true });
  const file = `${profile}-${isProvider ? "provider" : "program"}.cpuprofile`;
  const save = () => session.post("Profiler.stop", (_, result) => writeFileSync(file, JSON.stringify(result.profile)));
  process.once("exit", save).once("SIGINT", () => process.exit());
}
