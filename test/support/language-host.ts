// Stands in for Pulumi's Node language host, which an engine built from source lacks. Like the real one, it starts
// the SDK's own runner in a process of its own, so the program is found and compiled as after `pulumi up` in a shell.
import { execFile } from "node:child_process";
import { createRequire } from "node:module";
import { promisify } from "node:util";
import { LanguageServer } from "@pulumi/pulumi/automation/server";
import { LanguageRuntimeService } from "@pulumi/pulumi/proto/language_grpc_pb";
import { RunResponse } from "@pulumi/pulumi/proto/language_pb";
import { afterTest } from "./fixtures";

const runner = require.resolve("@pulumi/pulumi/cmd/run");
const grpc = jest.requireActual(createRequire(runner).resolve("@grpc/grpc-js"));

/** Gives a function that runs `pulumi <args>` in `cwd`, and resolves to what it printed. */
export async function shell(cwd: string, variables: object) {
  const env = { ...process.env, ...variables };
  const host = new LanguageServer(async () => {});
  host.run = async ({ request }, callback) => {
    const flags = {
      monitor: request.getMonitorAddress(),
      engine: request.getArgsList()[0],
      project: request.getProject(),
      stack: request.getStack(),
      pwd: request.getPwd(),
    };
    const args = [
      ...Object.entries(flags).flatMap(([name, value]) => [`--${name}`, value]),
      ...(request.getDryrun() ? ["--dry-run"] : []),
    ];
    execFile(process.execPath, [runner, ...args, "."], { cwd: flags.pwd, env }, (error) => {
      const response = new RunResponse();
      if (error) response.setError(error.message);
      callback(null, response);
    });
  };
  const server = new grpc.Server();
  server.addService(LanguageRuntimeService, host);
  const port = await promisify(server.bindAsync.bind(server))("127.0.0.1:0", grpc.ServerCredentials.createInsecure());
  afterTest(() => server.forceShutdown());

  return async (...args: string[]) => {
    const client = ["up", "preview"].includes(args[0]) ? [`--client=127.0.0.1:${port}`] : [];
    try {
      return (await promisify(execFile)("pulumi", [...args, ...client, "--non-interactive"], { cwd, env })).stdout;
    } catch (error) {
      throw new Error(error.stdout + error.stderr, { cause: error });
    }
  };
}
