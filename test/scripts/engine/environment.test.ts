import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { cachedEngineFolder, engineEnvironment, findEngine } from "../../../scripts/engine/environment.cjs";

let root, env;
beforeEach(() => {
  root = mkdtempSync(join(tmpdir(), "engine-test-"));
  env = { PATH: join(root, "path"), XDG_CACHE_HOME: join(root, "cache") };
});
afterEach(() => rmSync(root, { recursive: true }));

function program(file, source = "") {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, `#!${process.execPath}\n${source}`, { mode: 0o755 });
  return file;
}

test("prefers the engine on PATH to the cached one", () => {
  const cached = program(join(cachedEngineFolder(env), "bin/pulumi"));
  expect(findEngine(env)).toBe(cached);
  const onPath = program(join(env.PATH, "pulumi"));
  expect(findEngine(env)).toBe(onPath);
});

test("says how to get an engine when there is none", () => {
  expect(() => engineEnvironment(root, env)).toThrow("scripts/setup.mjs");
});

test("caches what Go builds, with the provider's launcher beside it and no draft left", () => {
  const go = `
    const output = process.argv[process.argv.indexOf("-o") + 1];
    if (process.argv[2] === "build") {
      require("fs").mkdirSync(require("path").dirname(output));
      require("fs").writeFileSync(output, "", { mode: 0o755 });
    }`;
  program(join(env.PATH, "go"), go);
  const script = 'import("./scripts/engine/install.mjs").then((module) => module.ensureEngine())';
  const { status } = spawnSync(process.execPath, ["-e", script], {
    env: { ...process.env, ...env, SAAS_RBAC_CACHE_DIR: "" },
  });
  expect(status).toBe(0);
  const folder = cachedEngineFolder(env);
  expect(readdirSync(join(folder, "bin")).sort()).toEqual(["pulumi", "pulumi-resource-pulumi-nodejs"]);
  expect(readdirSync(dirname(folder))).toHaveLength(1);
});
