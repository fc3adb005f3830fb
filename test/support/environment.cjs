// The environment of every test file: on loopback, and gone from its worker's memory once it has run.
const { AsyncLocalStorage } = require("node:async_hooks");
const { Session } = require("node:inspector");
const LoopbackEnvironment = require("./loopback-environment.cjs");

// Node 20 reads these certificates at every start, and no test meets a server that they vouch for.
delete process.env.NODE_EXTRA_CA_CERTS;

/** Gives the set of the objects on which one of these methods is called from now on. */
function callersOf(prototype, ...methods) {
  const callers = new Set();
  for (const method of methods) {
    const original = prototype[method];
    prototype[method] = function (...args) {
      callers.add(this);
      return original.apply(this, args);
    };
  }
  return callers;
}

// Pulumi's SDK opens one of each and counts on its process to end. Node holds both for as long as they are open, and
// with them every module of the test file. Each also slows all later files: one hears of every script that is
// compiled, the other of every promise.
const sessions = callersOf(Session.prototype, "connect");
const storages = callersOf(AsyncLocalStorage.prototype, "run", "enterWith");

module.exports = class Environment extends LoopbackEnvironment {
  async teardown() {
    for (const session of sessions) session.disconnect();
    for (const storage of storages) storage.disable();
    sessions.clear();
    storages.clear();
    await super.teardown();
  }
};
