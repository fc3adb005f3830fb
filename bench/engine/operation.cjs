// One Pulumi operation in a process of its own, so that loading the package counts as it does for a user.
const { readFileSync } = require("node:fs");
const pulumi = require("@pulumi/pulumi");
const { LocalWorkspace } = require("@pulumi/pulumi/automation");

async function time(declare) {
  const operation = JSON.parse(readFileSync(process.argv[2], "utf8"));
  const settings = { projectName: "bench", stackName: "bench", program: async () => declare(operation) };
  const stack = await LocalWorkspace.createOrSelectStack(settings, { workDir: process.cwd() });
  // The Automation API would start the engine again for these, adding a constant that flatters every ratio.
  stack.info = async () => undefined;
  stack.outputs = async () => ({});

  let changes;
  const onEvent = ({ summaryEvent }) => (changes = summaryEvent?.resourceChanges ?? changes);
  const started = performance.now();
  await stack[operation.verb]({ parallel: operation.parallel, onEvent });
  const seconds = (performance.now() - started) / 1000;
  console.log(JSON.stringify({ seconds, changes, programMb: process.resourceUsage().maxRSS / 1024 }));
}

/** Runs the operation in the file that the command line names, with `declare` as its program. */
exports.runOperation = (declare) =>
  time(declare).catch((error) => {
    console.error(error.message);
    process.exitCode = 1;
  });

/** A class with the package's type token and stub, and nothing else of it. */
exports.bareClass = (vendor, className, defaults = () => ({})) => {
  const { stub } = require("../../dist/provider/core/program/stub");
  return class extends pulumi.dynamic.Resource {
    constructor(name, args) {
      super(stub, name, { ...defaults(name), ...args }, undefined, vendor, className);
    }
  };
};
