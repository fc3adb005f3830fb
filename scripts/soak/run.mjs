import { fork } from "node:child_process";
import { randomInt } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { startEmulator } from "../../dist/emulator/index.js";
import { documentsOf, emulatorOptions } from "./documents.mjs";
import { injectFaults } from "./faults.mjs";
import { Promises } from "./promises.mjs";

const limits = {
  SAAS_RBAC_READ_BACK_TIMEOUT: "1",
  SAAS_RBAC_REQUEST_TIMEOUT: "2",
  MPARTICLE_REQUESTS_PER_MINUTE: "1000000",
  MPARTICLE_ROLE_LIMIT: "100000",
};

export async function soak({ lock, lockUrl, processes, changes, faults, kills, minutes }) {
  const started = Date.now();
  const emulator = await startEmulator(emulatorOptions);
  const folder = mkdtempSync(join(tmpdir(), "saas-rbac-soak-"));
  const documents = documentsOf(emulator).map((document) => new Promises(document));
  const countFaults = injectFaults(emulator, faults);
  const tally = { acknowledged: 0, failed: [], unanswered: 0, killed: 0, states: 0 };
  // The kills are spread over the whole soak: one falls due at each of these counts.
  const killsAt = Array.from({ length: kills }, () => randomInt(Math.ceil(changes * 0.9))).sort((a, b) => a - b);
  const writers = new Set();
  let stopped = false;
  const done = () => stopped || tally.acknowledged >= changes || tally.failed.length >= changes;

  emulator.afterWrite(() => {
    tally.states++;
    for (const promises of documents) promises.check();
  });

  /** Feeds one process until it is killed or the soak is over. */
  function feed(writer) {
    let [promises, open, holding] = [undefined, 0, false];
    function nextRun() {
      if (done()) return writer.kill("SIGKILL");
      promises = documents[randomInt(documents.length)];
      open = randomInt(1, 7);
      // A writer that was just killed cannot be reached, and its changes count as unanswered.
      writer.send(
        Array.from({ length: open }, () => promises.nextChange()),
        () => {},
      );
    }
    function killIfDue() {
      if (!holding || writer.killed || !(tally.acknowledged >= killsAt[tally.killed])) return;
      tally.killed++;
      writer.kill("SIGKILL");
    }
    writer.on("message", (message) => {
      if ("holding" in message) {
        holding = message.holding;
        if (holding) setTimeout(killIfDue, randomInt(80));
        return;
      }
      if (message.error) tally.failed.push(message.error.split("\n")[0]);
      else {
        tally.acknowledged++;
        promises.acknowledge(message);
      }
      if (--open === 0) nextRun();
    });
    nextRun();
    return new Promise((resolve, reject) => {
      writer.once("close", (code) => {
        tally.unanswered += open;
        if (writer.killed) resolve();
        else reject(new Error(`A writer crashed (exit code ${code}).`));
      });
    });
  }

  async function keepWriting(_, place) {
    // Only these variables are passed on, so no setting of the caller's can point a writer anywhere else.
    const env = {
      ...emulator.env,
      ...limits,
      SAAS_RBAC_LOCK_URL: lockUrl,
      SAAS_RBAC_LOCK_DIR: join(folder, lock === "file" ? "all" : String(place)),
    };
    while (!done()) {
      const writer = fork(new URL("writer.cjs", import.meta.url), { env });
      writers.add(writer);
      await feed(writer).finally(() => writers.delete(writer));
    }
  }

  function stop() {
    stopped = true;
    for (const writer of writers) writer.kill("SIGKILL");
  }

  const limit = setTimeout(stop, minutes * 60_000);
  try {
    await Promise.all(Array.from({ length: processes }, keepWriting));
  } finally {
    clearTimeout(limit);
    stop();
    await emulator.close();
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  }
  return {
    ...tally,
    requests: emulator.requests.length,
    faulted: countFaults(),
    lost: documents.flatMap(({ lost }) => [...lost]),
    seconds: Math.round((Date.now() - started) / 1000),
  };
}
