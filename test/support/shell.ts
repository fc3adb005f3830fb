import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { withLanguageHost } from "../../scripts/engine/environment.cjs";

/** Gives a function that runs `pulumi <args>` in `cwd` as a shell would, and resolves to what it printed. */
export function shell(cwd: string, variables: object) {
  const env = withLanguageHost({ ...process.env, ...variables });
  return async (...args: string[]) => {
    try {
      return (await promisify(execFile)("pulumi", [...args, "--non-interactive"], { cwd, env })).stdout;
    } catch (error) {
      throw new Error(error.stdout + error.stderr, { cause: error });
    }
  };
}
