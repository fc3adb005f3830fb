// A process that loads Pulumi's SDK spends most of its start on TypeScript, npm and the Automation API, which few
// use. In the processes that tests start, they load on first use. Benchmarks and `test:installs` go without this.
const Module = require("node:module");

const eager = Module.prototype.require;
Module.prototype.require = function (name) {
  if (name === "./automation" && this.filename.includes("@pulumi"))
    return new Proxy({}, { get: (_, exported) => exported === "__esModule" || eager.call(this, name)[exported] });
  if (name !== "./closure/serializeClosure" && name !== "./closure/codePaths") return eager.call(this, name);
  const later =
    (_, exported) =>
    (...args) =>
      eager.call(this, name)[exported](...args);
  return new Proxy({}, { get: later });
};
