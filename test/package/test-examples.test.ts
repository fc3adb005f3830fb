import { cpSync } from "node:fs";
import { join } from "node:path";
import { engineEnvironment } from "../../scripts/engine/environment.cjs";
import { scratchFolder } from "../support/fixtures";
import { checkout, linkPackages, run } from "./tools";

/** Runs `npm test` in a copy of the example, with no vendor's variables. */
async function testsOf(example: string, env = {}) {
  const cwd = scratchFolder();
  cpSync(join(checkout, "examples", example), cwd, { recursive: true });
  linkPackages(cwd);
  const { PATH, HOME, NODE_OPTIONS, LOOPBACK_LOG } = process.env;
  return (await run("npm", ["test"], { cwd, env: { PATH, HOME, NODE_OPTIONS, LOOPBACK_LOG, ...env } })).stderr;
}

test("the unit test example passes with no credentials and no engine", async () => {
  expect(await testsOf("unit-test")).toMatch(/Tests: +3 passed, 3 total/);
});

test("the emulator test example passes", async () => {
  expect(await testsOf("emulator-test", engineEnvironment(scratchFolder()))).toMatch(/Tests: +1 passed, 1 total/);
});
