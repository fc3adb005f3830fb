import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";

const built = join(__dirname, "../../dist/provider/core");

/**
 * Evaluates an expression in a new process, for what Node reads only as it starts, or prints only once.
 * In it, `core("http/client")` loads that module of the build. Resolves to its `value` or `error`, and to `stderr`.
 */
export async function inFreshNode(expression: string, variables = {}) {
  const script = `
    const core = (name) => require(${JSON.stringify(built)} + "/" + name);
    (async () => ${expression})()
      .then((value) => ({ value }), (error) => ({ error: error.message, kind: error.constructor.name }))
      .then((outcome) => console.log(JSON.stringify(outcome)));`;
  const env = { ...process.env, ...variables };
  const { stdout, stderr } = await promisify(execFile)(process.execPath, ["--eval", script], { env });
  return { ...JSON.parse(stdout), stderr };
}
