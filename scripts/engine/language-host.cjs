// Stands in for Pulumi's Node language host, which an engine built from source lacks. Like the real one, it starts
// the SDK's own runner in a process of its own, so the program is found and compiled as after `pulumi up` in a shell.
const { spawn } = require("node:child_process");
const { createRequire } = require("node:module");

const sdk = createRequire(require.resolve("@pulumi/pulumi/package.json"));
const grpc = sdk("@grpc/grpc-js");
const { LanguageRuntimeService } = sdk("./proto/language_grpc_pb");
const { GetRequiredPluginsResponse, RunResponse } = sdk("./proto/language_pb");
const { PluginInfo } = sdk("./proto/plugin_pb");

/** The runner's exit code once it has reported the program's error itself. */
const ALREADY_REPORTED = 32;

function run({ request }, callback) {
  const flags = {
    monitor: request.getMonitorAddress(),
    engine: process.argv.at(-1),
    organization: request.getOrganization(),
    project: request.getProject(),
    stack: request.getStack(),
    pwd: request.getPwd(),
    parallel: request.getParallel(),
  };
  const args = [
    require.resolve("@pulumi/pulumi/cmd/run", { paths: [flags.pwd, __dirname] }),
    ...Object.entries(flags).flatMap(([name, value]) => [`--${name}`, String(value)]),
    ...(request.getDryrun() ? ["--dry-run"] : []),
    request.getInfo().getEntryPoint(),
  ];
  const env = {
    ...process.env,
    PULUMI_CONFIG: JSON.stringify(Object.fromEntries(request.getConfigMap().toArray())),
    PULUMI_CONFIG_SECRET_KEYS: JSON.stringify(request.getConfigsecretkeysList()),
    PULUMI_NODEJS_TYPESCRIPT: String(request.getInfo().getOptions()?.toJavaScript().typescript !== false),
  };
  spawn(process.execPath, args, { cwd: flags.pwd, env, stdio: ["ignore", "inherit", "inherit"] }).on("exit", (code) => {
    const response = new RunResponse();
    if (code === ALREADY_REPORTED) response.setBail(true);
    else if (code !== 0) response.setError(`The program exited with ${code}.`);
    callback(null, response);
  });
}

const server = new grpc.Server();
server.addService(LanguageRuntimeService, {
  run,
  getRequiredPlugins: (_, callback) => callback(null, new GetRequiredPluginsResponse()),
  getPluginInfo: (_, callback) => callback(null, new PluginInfo()),
});
server.bindAsync("127.0.0.1:0", grpc.ServerCredentials.createInsecure(), (error, port) => {
  if (error) throw error;
  console.log(port);
});
