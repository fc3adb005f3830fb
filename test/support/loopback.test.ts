import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { guardConnect, guardLookup, isInstalled } from "./loopback.cjs";

const folder = mkdtempSync(join(tmpdir(), "loopback-test-"));
const log = join(folder, "blocked");
beforeEach(() => writeFileSync(log, ""));
afterAll(() => rmSync(folder, { recursive: true }));

test.each([
  [[{ host: "127.0.0.1", port: 1 }]],
  [[{ host: "::1", port: 1 }]],
  [[{ host: "::ffff:127.0.0.1", port: 1 }]],
  [[[{ host: "LocalHost", port: 1 }, null]]],
  [[{ path: "/some/socket" }]],
  [[1]],
  [[1, "127.8.8.8"]],
])("lets %j through", (args) => {
  const connect = jest.fn();
  guardConnect(connect, () => log)(...args);
  expect(connect).toHaveBeenCalledWith(...args);
  expect(readFileSync(log, "utf8")).toBe("");
});

test.each([
  ["vendor.invalid", [{ host: "vendor.invalid", port: 443 }]],
  ["127.0.0.1.invalid", [[{ host: "127.0.0.1.invalid", port: 443, path: null }, null]]],
  ["192.0.2.1", [443, "192.0.2.1"]],
  ["2001:db8::1", [{ host: "2001:db8::1", port: 443 }]],
])("refuses %s before connecting, and writes the attempt down", (host, args) => {
  const connect = jest.fn();
  expect(() => guardConnect(connect, () => log)(...args)).toThrow(host);
  expect(connect).not.toHaveBeenCalled();
  expect(readFileSync(log, "utf8")).toBe(`${host}\n`);
});

test("looks up no name but localhost", () => {
  const lookup = jest.fn();
  const guarded = guardLookup(lookup, () => log);
  guarded("localhost");
  expect(() => guarded("vendor.invalid")).toThrow("vendor.invalid");
  expect(lookup.mock.calls).toEqual([["localhost"]]);
});

test("guards this process and its children", () => {
  expect(isInstalled()).toBe(true);
  const script = 'Symbol.for("saas-rbac.loopback") in net.Socket.prototype';
  expect(execFileSync(process.execPath, ["-p", script], { encoding: "utf8" })).toContain("true");
});

test("fails a test that swallows the refusal", () => {
  const source = `
    const { guardConnect } = require(${JSON.stringify(require.resolve("./loopback.cjs"))});
    test("swallows", () => {
      try { guardConnect(() => {}, () => process.env.LOOPBACK_LOG)(443, "vendor.invalid"); } catch {}
    });`;
  writeFileSync(join(folder, "swallow.test.js"), source);
  const config = { rootDir: folder, transform: {}, testEnvironment: require.resolve("./loopback-environment.cjs") };
  const args = [require.resolve("jest/bin/jest"), "--config", JSON.stringify(config)];
  expect(() => execFileSync(process.execPath, args, { stdio: "pipe" })).toThrow("tried to reach vendor.invalid");
});
