import { execFile } from "node:child_process";
import { symlinkSync } from "node:fs";
import { join, resolve } from "node:path";

export const checkout = resolve(__dirname, "../..");
export const tool = (name: string) => join(checkout, "node_modules/.bin", name);

/** Lets a folder find the built package, and every other one that the checkout has. */
export function linkPackages(folder: string) {
  symlinkSync(join(checkout, "node_modules"), join(folder, "node_modules"), "junction");
}

/** Resolves to what the program printed, and rejects with it if the program fails. */
export function run(program: string, args: string[], options = {}): Promise<{ stdout: string; stderr: string }> {
  return new Promise((done, fail) => {
    execFile(program, args, { cwd: checkout, ...options }, (error, stdout, stderr) =>
      error ? fail(new Error(`${error.message}\n${stdout}`)) : done({ stdout, stderr }),
    );
  });
}
