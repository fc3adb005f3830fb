// A process that loads Pulumi's SDK spends most of its start on TypeScript and npm, which only serialise closures.
// In the processes that tests start, they load on first use. Benchmarks and `test:installs` go without this.
const Module = require("node:module");

const eager = Module.prototype.require;
Module.prototype.require = function (name) {
  if (name !== "./closure/serializeClosure" && name !== "./closure/codePaths") return eager.call(this, name);
  const later =
    (_, exported) =>
    (...args) =>
      eager.call(this, name)[exported](...args);
  return new Proxy({}, { get: later });
};
