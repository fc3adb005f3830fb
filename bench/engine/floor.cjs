// The fastest that a provider could be. It does no work, and only waits for the round trips that the API forces.
// A run signs in and reads the manifest once. Each change is written and then read back. Changes that are under way
// together wait together, as if they shared those two requests and no time went into batching them.
const { setTimeout: sleep } = require("node:timers/promises");
const idle = require("./idle.cjs").provider();

const roundTrips = (count) => sleep(count * Number(process.env.BENCH_LATENCY_MS ?? 0));

let firstRead;
const read = () => (firstRead ??= roundTrips(2));
const write = () => read().then(() => roundTrips(2));

exports.provider = () => ({
  ...idle,
  create: (...args) => write().then(() => idle.create(...args)),
  read: (...args) => read().then(() => idle.read(...args)),
  update: (...args) => write().then(() => idle.update(...args)),
});
