import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "./fixtures";

/** Runs two test files with this source in one process. In it, `worker` is an object that both see. */
function runTwice(source: string) {
  const rootDir = scratchFolder();
  const worker = 'const worker = require("node:vm").runInThisContext("globalThis.worker ??= {}");';
  writeFileSync(join(rootDir, "counter.js"), "let count = 0;\nmodule.exports = () => ++count;");
  for (const name of ["one", "two"]) writeFileSync(join(rootDir, `${name}.test.js`), `${worker}\n${source}`);
  const config = { rootDir, transform: {}, testEnvironment: require.resolve("./environment.cjs") };
  const args = [require.resolve("jest/bin/jest"), "--runInBand", "--no-color", "--config", JSON.stringify(config)];
  return spawnSync(process.execPath, args, { encoding: "utf8" }).stderr;
}

test("closes the inspector session and the storage that a test file leaves open", () => {
  const printed = runTwice(`
    test("finds those of the other file closed", () => {
      if (worker.session) {
        expect(() => worker.session.post("Runtime.getIsolateId")).toThrow("not connected");
        expect(worker.storage.disable).toHaveBeenCalled();
      }
      worker.session = new (require("node:inspector").Session)();
      worker.session.connect();
      worker.storage = new (require("node:async_hooks").AsyncLocalStorage)();
      worker.storage.disable = jest.fn(worker.storage.disable);
      worker.storage.run(1, () => {});
    });`);
  expect(printed).toMatch(/Tests: +2 passed, 2 total/);
});

test("gives each test file its own modules and globals, and errors their true place", () => {
  const printed = runTwice(`test("starts afresh", () => {
      expect(new Error().stack).toMatch(/test\\.js:3:14/);
      expect([require("./counter")(), globalThis.seen]).toEqual([1, undefined]);
      globalThis.seen = true;
    });`);
  expect(printed).toMatch(/Tests: +2 passed, 2 total/);
});
