// Another process that wants a lock. It does what its parent says, and answers.
const { readFileSync, writeFileSync } = require("node:fs");
const { setImmediate: yieldTurn } = require("node:timers/promises");
const { createLock } = require("../../../dist/provider/core/locks");

const lock = createLock({
  timeoutMs: 120_000,
  notify: (notice) => process.send({ notice }),
  ...JSON.parse(process.argv[2]),
});
const take = (key = "manifest") => lock({ key, label: "the manifest" });
let lease;

const commands = {
  async take(key) {
    lease = await take(key);
    return lease.note;
  },
  leave: (text) => lease.leave(text),
  release: () => lease.release(),
  /** Loses counts unless the lock excludes. */
  async count(file, times) {
    for (let done = 0; done < times; done++) {
      const held = await take();
      const count = Number(readFileSync(file, "utf8"));
      await held.leave("counting");
      writeFileSync(file, String(count + 1));
      await held.release();
    }
  },
  /** Lets go only to take the lock again, and says in its note how often it has. */
  async hog() {
    for (let round = 1; ; round++) {
      await lease.release();
      lease = await take();
      await lease.leave(String(round));
      await yieldTurn();
    }
  },
  /** Only root can change user; anyone else still gets the strictest umask. */
  async become(uid, scratchFolder) {
    // The new user may not be able to read the checkout, so everything is loaded beforehand.
    await (await createLock({ folder: scratchFolder, timeoutMs: 0 })({ key: "warm", label: "" })).release();
    process.umask(0o077);
    if (process.getuid() !== 0) return;
    process.setgid(uid);
    process.setuid(uid);
  },
};

process.on("message", ({ id, command, args }) => {
  commands[command](...args).then(
    (value) => process.send({ id, value }),
    (error) => process.send({ id, error: error.message }),
  );
});
process.send({ id: 0 });
