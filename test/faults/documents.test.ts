import { declare } from "../support/declaration";
import { fastStack } from "../support/fast-stack";
import { belowEngine, failure } from "../support/fixtures";
import { documentNames, withDocument } from "./documents";

const patient = { SAAS_RBAC_READ_BACK_TIMEOUT: "30", MPARTICLE_REQUESTS_PER_MINUTE: "10000" };
const hasty = { SAAS_RBAC_READ_BACK_TIMEOUT: "0.1" };
const effects = {
  "a 500": { status: 500 },
  "a gateway's 502 page": { status: 502, body: "<html><title>Bad Gateway</title></html>" },
  "a dropped connection": { drop: true },
  "a cut-off body": { truncate: true },
};

describe.each(documentNames)("%s", (name) => {
  test.each(Object.entries(effects))("a write that was applied is not sent again after %s", async (_, effect) => {
    const { emulator, stack, document } = await withDocument(name);
    emulator.inject({ ...document.write, ...effect, applied: true, times: Infinity });
    await stack.up(document.program(0));
    expect([document.held(), [...stack.state.keys()]]).toEqual([[0], ["entry0"]]);
    await stack.destroy();
    expect(document.held()).toEqual([]);
    expect(document.sent()).toHaveLength(2);
  });

  test("a write that was applied and never answered is not sent again", async () => {
    const { emulator, stack, document } = await withDocument(name, {}, { SAAS_RBAC_REQUEST_TIMEOUT: "1.5" });
    emulator.inject({ ...document.write, hang: true, applied: true });
    await stack.up(document.program(0));
    expect(document.held()).toEqual([0]);
    expect(document.sent()).toHaveLength(1);
  });

  test.each([...Object.entries(effects), ["a 429", { status: 429, headers: { "retry-after": "0.05" } }] as const])(
    "after %s, a write that had no effect is built again, and keeps a console edit made meanwhile",
    async (_, effect) => {
      const { emulator, stack, document } = await withDocument(name, {}, hasty);
      emulator.inject({ ...document.write, ...effect });
      emulator.inject({ ...document.read, when: () => document.sent().length > 0, run: document.addByHand });
      await stack.up(document.program(0));
      expect([document.held(), document.hasByHand()]).toEqual([[0], true]);
    },
  );

  test("reads that fail in every way are tried again", async () => {
    const { emulator, stack, document } = await withDocument(name);
    document.addByHand();
    for (const effect of [...Object.values(effects), { status: 429 }]) emulator.inject({ ...document.read, ...effect });
    await stack.up(document.program(0));
    expect([document.held(), document.hasByHand()]).toEqual([[0], true]);
  });

  test.each([429, 503])("endless %ds say to try later, and the next up converges", async (status) => {
    const { emulator, stack, document } = await withDocument(name, {}, hasty);
    emulator.inject({ ...document.write, status, times: Infinity });
    expect(await failure(stack.up(document.program(0)))).toContain(`(${status}).\nTry again later.`);
    emulator.clearFaults();
    await stack.up(document.program(0));
    expect(document.held()).toEqual([0]);
  });

  test.each([403, 500])("a write whose read-back gets %ds stays in state, so it is no orphan", async (status) => {
    const { emulator, stack, document } = await withDocument(name);
    emulator.inject({ method: "GET", when: () => document.sent().length > 0, status, times: Infinity });
    expect(await failure(stack.up(document.program(0)))).toContain(`(${status})`);
    emulator.clearFaults();
    await stack.destroy();
    expect(document.held()).toEqual([]);
  });

  test("with reads two seconds behind, each write is sent once, and no run builds on a stale copy", async () => {
    const { emulator, stack, document } = await withDocument(name, { readLagMs: 2000 }, patient);
    emulator.inject({ ...document.write, drop: true, applied: true });
    const other = fastStack(emulator, { env: stack.env });
    await Promise.all([stack.up(document.program(0)), other.up(document.program(1))]);
    expect(document.held()).toEqual([0, 1]);
    expect(document.sent()).toHaveLength(2);
  });

  test("the next holder of the lock waits for a write that its maker never saw", async () => {
    const { emulator, stack, document } = await withDocument(name, { readLagMs: 2000 }, patient);
    emulator.inject({ ...document.read, when: () => document.sent().length > 0, status: 403 });
    await failure(stack.up(document.program(0)));
    await fastStack(emulator, { env: stack.env }).up(document.program(1));
    expect(document.held()).toEqual([0, 1]);
    await stack.destroy();
    expect(document.held()).toEqual([1]);
  });

  test("one refused edit in a batch fails alone, with the vendor's reason", async () => {
    const { emulator, stack, document } = await withDocument(name);
    const when = (request) => document.write.when(request) && JSON.stringify(request.body).includes(document.mark(2));
    emulator.inject({ when, status: 400, body: { message: "Not on this plan" }, times: Infinity });
    expect(await failure(stack.up(document.program(0, 1, 2, 3)))).toMatch(/^[^\n]*: Not on this plan \(400\)\.$/);
    expect(document.held()).toEqual([0, 1, 3]);
    expect([...stack.state.keys()].sort()).toEqual(["entry0", "entry1", "entry3"]);
  });

  test("a change that the console overwrote is applied again, on top of the console's", async () => {
    const { emulator, stack, document } = await withDocument(name, {}, hasty);
    emulator.inject({ ...document.write, applied: true, run: () => (document.removeByHand(0), document.addByHand()) });
    await stack.up(document.program(0));
    expect([document.held(), document.hasByHand()]).toEqual([[0], true]);
  });

  test("a change that keeps being overwritten is an error that says what to do", async () => {
    const { emulator, stack, document } = await withDocument(name, {}, hasty);
    emulator.inject({ ...document.write, applied: true, run: () => document.removeByHand(0), times: Infinity });
    expect(await failure(stack.up(document.program(0)))).toMatch(/does not show it.*missing: .*pulumi up --refresh/s);
    emulator.clearFaults();
    await stack.refresh();
    await stack.up(document.program(0));
    expect(document.held()).toEqual([0]);
  });
});

describe("mParticle's manifest alone", () => {
  const withVersion = (version) => withDocument("mParticle's manifest", { mparticle: { version } });

  test("where the version is enforced, a console edit between our read and write is kept", async () => {
    const { emulator, stack, document } = await withVersion("enforced");
    emulator.inject({ ...document.write, run: document.addByHand });
    expect((await stack.up(document.program(0))).warnings).toBe("");
    expect([document.held(), document.hasByHand()]).toEqual([[0], true]);
  });

  test.each(["arrives", "is lost"])(
    "where the version only counts, overwriting a console edit is said loudly when the reply %s",
    async (reply) => {
      const { emulator, stack, document } = await withVersion("ignored");
      emulator.inject({ ...document.read, skip: 1, applied: true, run: document.addByHand });
      if (reply === "is lost") emulator.inject({ ...document.write, drop: true, applied: true });
      const { warnings } = await stack.up(document.program(0));
      expect(warnings).toMatch(/AN EDIT MAY HAVE BEEN OVERWRITTEN.*from 1 to 3/);
      expect([document.held(), document.hasByHand()]).toEqual([[0], false]);
    },
  );

  test("a token that expires just before the write is renewed once, and the write is built again", async () => {
    const { emulator, stack, document } = await withVersion("absent");
    emulator.inject({ ...document.write, run: () => (emulator.mparticle.expireTokens(), document.addByHand()) });
    await stack.up(document.program(0));
    expect([document.held(), document.hasByHand()]).toEqual([[0], true]);
    expect(emulator.requests.filter(({ path }) => path.endsWith("/token"))).toHaveLength(2);
  });
});

test("a binding of many Periscope users does not let its writes go stale in the queue", async () => {
  const { emulator, stack } = await belowEngine({ latencyMs: 200 });
  const { id: roleId } = emulator.periscope.addRole({ name: "Staff" });
  const emails = Array.from({ length: 60 }, (_, n) => emulator.periscope.addUser({ email: `u${n}@example.com` }).email);
  const subjects = emails.map((email) => `user:${email}`);
  await stack.up({ staff: declare("periscope:RoleSubjectBinding", { roleId, subjects }) });
  expect(emulator.periscope.members(roleId)).toHaveLength(60);
  // Two for each user. Every write that went stale adds another.
  expect(emulator.requests.filter(({ path }) => path.includes("/users/")).length).toBeLessThan(140);
});
