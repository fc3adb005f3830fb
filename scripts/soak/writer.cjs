// One writer. Each message is a run of the built provider, with nothing remembered from the run before.
const { providerFor } = require("../../dist/provider/core/engine/provider");
const { Run } = require("../../dist/provider/core/engine/run");
const { Session } = require("../../dist/provider/core/session/session");
const { loadVendor } = require("../../dist/provider/vendors");

const settings = { config: {}, env: process.env, firstPauseMs: 20, print() {} };
const realLock = new Session(settings).lock;

/** Tells the parent when the lock is held, so that it kills holders and not bystanders. */
async function lock(request) {
  const lease = await realLock(request);
  process.send({ holding: true });
  return { ...lease, release: () => (process.send({ holding: false }), lease.release()) };
}

async function carryOut(provider, { type, name, args, stored }) {
  if (stored) return provider.delete(stored.id, stored.outs);
  const { inputs, failures } = await provider.check({}, { ...args, __type: type, __resource: name });
  if (failures.length > 0) throw new Error(failures[0].reason);
  return provider.create(inputs);
}

process.on("disconnect", () => process.exit());
process.on("message", (changes) => {
  const info = { newEntries: async () => [], command: () => "up" };
  const provider = providerFor(new Run(loadVendor, new Session({ ...settings, lock }), info));
  for (const change of changes) {
    carryOut(provider, change).then(
      (created) => process.send({ name: change.name, created }),
      (error) => process.send({ name: change.name, error: error.message }),
    );
  }
});
