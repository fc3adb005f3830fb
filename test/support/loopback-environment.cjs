// A Jest environment, not a set-up file: only here is `process.env` the real one, which child processes inherit.
const { existsSync, mkdtempSync, readFileSync, rmSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");
const { TestEnvironment } = require("jest-environment-node");

require("./loopback.cjs");

const preload = `--require ${JSON.stringify(require.resolve("./loopback.cjs"))}`;

module.exports = class LoopbackEnvironment extends TestEnvironment {
  constructor(...args) {
    const folder = mkdtempSync(join(tmpdir(), "saas-rbac-loopback-"));
    process.env.LOOPBACK_LOG = join(folder, "blocked");
    const options = process.env.NODE_OPTIONS ?? "";
    if (!options.includes(preload)) process.env.NODE_OPTIONS = `${options} ${preload}`.trim();
    // A proxy on loopback would carry requests past the guard.
    for (const name of Object.keys(process.env)) {
      if (/^(npm_config_)?(https?|all|no|grpc)_proxy$/i.test(name)) delete process.env[name];
    }
    super(...args);
    this.folder = folder;
  }

  takeFailures() {
    const log = join(this.folder, "blocked");
    if (!existsSync(log)) return [];
    const hosts = new Set(readFileSync(log, "utf8").trim().split("\n"));
    rmSync(log);
    return [new Error(`Tests stay on loopback, but something tried to reach ${[...hosts].join(", ")}.`)];
  }

  handleTestEvent(event, state) {
    if (event.name === "test_done") event.test.errors.push(...this.takeFailures());
    if (event.name === "run_finish") state.unhandledErrors.push(...this.takeFailures());
  }

  async teardown() {
    rmSync(this.folder, { recursive: true, force: true });
    await super.teardown();
  }
};
