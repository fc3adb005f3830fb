import { execFile } from "node:child_process";
import { join } from "node:path";

/** Runs the built CLI with no settings but those given. The promise also has the `child`. */
export function saasRbac({ env, workDir }: { env: object; workDir?: string }, ...args: string[]) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(MPARTICLE|PERISCOPE|TREASUREDATA|EVRYTHNG|ADOBE|SAAS_RBAC)_/.test(name),
  );
  const options = { cwd: workDir, env: { ...Object.fromEntries(inherited), ...env } };
  let child;
  const finished = new Promise<{ code: unknown; stdout: string; stderr: string }>((resolve) => {
    child = execFile(
      process.execPath,
      [join(__dirname, "../../../dist/cli/main.js"), ...args],
      options,
      (error, stdout, stderr) => resolve({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });
  return Object.assign(finished, { child });
}
