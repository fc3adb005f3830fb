import { cpSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "../support/fixtures";
import { checkout, linkPackages, run } from "./tools";

/** Runs `npm test` in a copy of the example, with no vendor's variables. */
export async function testsOf(example: string, env = {}) {
  const cwd = scratchFolder();
  cpSync(join(checkout, "examples", example), cwd, { recursive: true });
  linkPackages(cwd);
  const { PATH, HOME, NODE_OPTIONS, LOOPBACK_LOG } = process.env;
  return (await run("npm", ["test"], { cwd, env: { PATH, HOME, NODE_OPTIONS, LOOPBACK_LOG, ...env } })).stderr;
}
