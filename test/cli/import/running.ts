import { execFile } from "node:child_process";
import { resolve } from "node:path";

const main = resolve(__dirname, "../../../dist/cli/main.js");

/** Runs the built command, with no terminal. */
export function runImport({ workDir, env }, ...args: string[]) {
  return new Promise<{ code: number; stdout: string; stderr: string }>((done) => {
    const options = { cwd: workDir, env: { ...process.env, ...env } };
    const child = execFile(process.execPath, [main, "import", ...args], options, (_, stdout, stderr) =>
      done({ code: child.exitCode, stdout, stderr }),
    );
  });
}
