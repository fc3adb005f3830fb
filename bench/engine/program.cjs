// One Pulumi operation in a process of its own, so that loading the package counts as it does for a user.
const pulumi = require("@pulumi/pulumi");
const { LocalWorkspace } = require("@pulumi/pulumi/automation");

const { contender, verb, roles, parallel, edition = 0 } = JSON.parse(process.argv[2]);

function roleClass() {
  if (contender === "package") return require("../../dist/provider").mparticle.CustomRole;
  const { stub } = require("../../dist/provider/core/program/stub");
  return class extends pulumi.dynamic.Resource {
    constructor(name, args) {
      super(stub, name, { roleId: name, ...args }, undefined, "mparticle", "CustomRole");
    }
  };
}

async function program() {
  const Role = roleClass();
  for (let n = 0; n < roles; n++) {
    const description = `Edition ${n === 0 ? edition : 0}`;
    new Role(`role-${n}`, { name: `Role ${n}`, description, tasks: ["audiences:view", "catalog:*", "rules:view"] });
  }
}

async function main() {
  const settings = { projectName: "bench", stackName: "bench", program };
  const stack = await LocalWorkspace.createOrSelectStack(settings, { workDir: process.cwd() });
  // The Automation API would start the engine again for these, adding a constant that flatters every ratio.
  stack.info = async () => undefined;
  stack.outputs = async () => ({});

  let changes;
  const onEvent = ({ summaryEvent }) => (changes = summaryEvent?.resourceChanges ?? changes);
  const started = performance.now();
  await stack[verb]({ parallel, onEvent });
  const seconds = (performance.now() - started) / 1000;
  console.log(JSON.stringify({ seconds, changes, programMb: process.resourceUsage().maxRSS / 1024 }));
}

main().catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
