import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

let root;
const write = (file, text) => writeFileSync(join(root, file), text);
const build = () => spawnSync(process.execPath, [resolve("scripts/build/build.mjs"), root], { encoding: "utf8" });
const outputs = () => readdirSync(join(root, "dist/cli")).sort();

beforeEach(() => {
  root = mkdtempSync(join(tmpdir(), "build-test-"));
  mkdirSync(join(root, "cli"));
  const compilerOptions = { rootDir: ".", outDir: "dist", declaration: true, types: [], lib: ["es5"] };
  write("tsconfig.json", JSON.stringify({ compilerOptions, include: ["cli"] }));
  write("cli/main.ts", "export const main = 1;");
});
afterEach(() => rmSync(root, { recursive: true }));

test("removes outputs whose source is gone, leaves the rest alone and builds again once dist is deleted", () => {
  write("cli/old.ts", "export const old = 1;");
  expect(build().status).toBe(0);
  const before = statSync(join(root, "dist/cli/main.js"));
  expect(before.mode & 0o111).toBe(0o111);

  rmSync(join(root, "cli/old.ts"));
  build();
  expect(outputs()).toEqual(["main.d.ts", "main.js"]);
  expect(statSync(join(root, "dist/cli/main.js")).mtimeMs).toBe(before.mtimeMs);

  rmSync(join(root, "dist"), { recursive: true });
  build();
  expect(outputs()).toEqual(["main.d.ts", "main.js"]);
  expect(readdirSync(join(root, "dist"))).toEqual([".tsbuildinfo", "cli"]);
});

test("fails on a type error every time, but still writes the output", () => {
  write("cli/main.ts", 'export const main: number = "one";');
  expect(build()).toMatchObject({ status: 1, stdout: expect.stringContaining("TS2322") });
  expect(build().status).toBe(1);
  expect(readFileSync(join(root, "dist/cli/main.js"), "utf8")).toContain("one");
});
