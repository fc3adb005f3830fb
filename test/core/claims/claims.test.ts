import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { digests } from "../../../provider/core/claims/claim";
import { commandIn, maySkip, parsePsLine } from "../../../provider/core/claims/command";
import { claimReader, claimWriter } from "../../../provider/core/claims/file";
import { Ledger } from "../../../provider/core/claims/ledger";
import { afterTest } from "../../support/fixtures";

const entry = (resource) => ({
  resource,
  type: "t",
  label: resource,
  claims: digests("v", [{ key: "k", what: "k" }]),
  unknownFields: [],
  waiting: false,
});

async function listening() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  afterTest(() => server.close());
  return { server, port: String((server.address() as AddressInfo).port) };
}

test("the provider reads each claim of its run once, and none of a run that has ended", async () => {
  const [engine, monitor, endedMonitor] = [await listening(), await listening(), await listening()];
  claimWriter(engine.port, endedMonitor.port)(entry("stale"));
  endedMonitor.server.close();
  const read = claimReader(engine.port);
  expect(await read()).toEqual([]);

  const write = claimWriter(engine.port, monitor.port);
  write(entry("first"));
  expect(await read()).toEqual([entry("first")]);
  write(entry("second"));
  expect(await read()).toEqual([entry("second")]);
});

describe("a run that is given the ports of an earlier one", () => {
  async function afterEarlierRun() {
    const [engine, monitor, other] = [await listening(), await listening(), await listening()];
    for (const { port } of [monitor, other]) claimWriter(engine.port, port)({ ...entry("stale"), failed: true });
    await sleep(5);
    const startedAt = Date.now();
    return { read: claimReader(engine.port, () => startedAt), writer: () => claimWriter(engine.port, monitor.port) };
  }

  test("believes none of its claims, even if the program declares nothing", async () => {
    const { read } = await afterEarlierRun();
    expect(await read()).toEqual([]);
  });

  test("reads the claims of each of its own writers", async () => {
    const { read, writer } = await afterEarlierRun();
    await read();
    writer()(entry("program"));
    writer()(entry("component"));
    expect(await read()).toEqual([entry("program"), entry("component")]);
  });

  test("goes by whether the writer still runs, where the engine's start is unknown", async () => {
    const [engine, monitor] = [await listening(), await listening()];
    const write = claimWriter(engine.port, monitor.port);
    const { pid } = process;
    Object.defineProperty(process, "pid", { value: spawnSync(process.execPath, ["--version"]).pid });
    write(entry("stale"));
    Object.defineProperty(process, "pid", { value: pid });
    write(entry("own"));
    expect(await claimReader(engine.port, () => undefined)()).toEqual([entry("own")]);
  });
});

test.each([
  ["  412    00:03 pulumi up", 4],
  ["412 01:02:03 pulumi up", 3724],
  ["412 2-00:00:00 pulumi up", 172_801],
])("the line %j of ps gives an age that is rounded up to %i s", (line, seconds) => {
  expect(parsePsLine(line)).toEqual({ parent: 412, words: ["pulumi", "up"], exact: false, ageMs: seconds * 1000 });
});

describe("a deletion with no check before it", () => {
  const otherClaimant = (command, claimant) =>
    new Ledger({ newEntries: async () => [entry(claimant)], command: () => command })
      .claimsFor({ vendor: "v", type: "t", resource: "self", step: "delete", isSameTenant: async () => true })
      .otherClaimant(["k"]);

  test("honours claims in an up, and not in a destroy", async () => {
    expect([await otherClaimant("up", "other"), await otherClaimant("destroy", "other")]).toEqual(["other", undefined]);
  });

  test("where the command is unknown, ignores its own claim and stops at another's", async () => {
    expect(await otherClaimant(undefined, "self")).toBeUndefined();
    await expect(otherClaimant(undefined, "other")).rejects.toThrow("other declares what this deletion would remove");
  });
});

test.each([
  ["-C update destroy --run-program", true, "destroy"],
  ["--cwd up destroy", true, "destroy"],
  ["--cwd=update -e destroy", true, "destroy"],
  ["-s update destroy", true, "destroy"],
  ["destroy --stack up", true, "destroy"],
  ["--non-interactive up -m destroy", true, "up"],
  ["-C down up --target urn", true, "targeted up"],
  ["up --continue-on-error", true, "up"],
  ["up -t urn --continue-on-error", true, "targeted up"],
  ["up --exclude=urn --continue-on-error=false", true, "targeted up"],
  ["up --exclude-protected", true, "up"],
  ["--color never up", false, "up"],
  ["-C my up folder destroy", false, undefined],
  ["--new-switch up -s destroy", true, undefined],
  ["refresh", true, undefined],
])("`pulumi %s` (exact: %s) is %s", (line, exact, command) => {
  expect(commandIn(line.split(" "), exact)).toBe(command);
});

test("a target may be given in a variable", () => {
  expect(commandIn(["up"], true, { PULUMI_OPTION_TARGET: "urn" })).toBe("targeted up");
});

test.each([
  ["up -t **::new", {}, false],
  ["up -t **::old --continue-on-error", {}, false],
  ["up --continue-on-error --target=urn:pulumi:dev::p::t::old -turn::renew", {}, false],
  ["up --continue-on-error --exclude urn::new", {}, false],
  ["up -t **::new --continue-on-error=false", { PULUMI_OPTION_CONTINUE_ON_ERROR: "1" }, false],
  ["up -t **::new", { PULUMI_CONTINUE_ON_ERROR: "true" }, true],
  ["up --continue-on-error -t **::old -t **::n*", {}, true],
  ["up --continue-on-error -t **Binding**", {}, true],
  ["up --continue-on-error", { PULUMI_OPTION_TARGET: "urn::new,urn::old" }, true],
  ["up --continue-on-error -t urn::role --target-dependents", {}, true],
  ["up --continue-on-error --exclude urn::other", {}, true],
])("`pulumi %s` with %j may have skipped the resource `new`: %s", (line, env, expected) => {
  expect(maySkip("new", line.split(" "), env)).toBe(expected);
});

test("a claimant that resolves its names again while it is being asked about still keeps them", async () => {
  const ledger = new Ledger({ newEntries: async () => [], command: () => "up" });
  const query = { vendor: "v", type: "t", step: "write" as const, isSameTenant: async () => true };
  const other = ledger.claimsFor({ ...query, resource: "other" });
  ledger.recordCheck(entry("other"));
  other.identify(["k"]);
  const isSameTenant = async () => (other.identify(["k"]), true);
  expect(await ledger.claimsFor({ ...query, resource: "self", isSameTenant }).otherClaimant(["k"])).toBe("other");
});
