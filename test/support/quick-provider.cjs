// Pulumi's provider process spends most of its start on loading TypeScript and npm, to serialise closures,
// which it never does. Here they load on first use. Benchmarks and the demo start the provider as users do.
const Module = require("node:module");

if (/pulumi-resource-pulumi-nodejs|dynamic-provider/.test(process.argv[1] ?? "")) {
  const eager = Module.prototype.require;
  Module.prototype.require = function (name) {
    if (name !== "./closure/serializeClosure" && name !== "./closure/codePaths") return eager.call(this, name);
    const later =
      (_, exported) =>
      (...args) =>
        eager.call(this, name)[exported](...args);
    return new Proxy({}, { get: later });
  };
}
