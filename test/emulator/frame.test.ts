import { startEmulator } from "../../emulator";
import { caller, passTime, start, times } from "./calls";

const globals = [globalThis.Request, globalThis.Response];
const policy = (name: string) => ({ policy: { name } });

async function setUp(options = {}) {
  const emulator = await start(options);
  const { TREASUREDATA_BASE_URL, TREASUREDATA_API_KEY } = emulator.env;
  const api = caller(`${TREASUREDATA_BASE_URL}/v3/access_control`, { authorization: `TD1 ${TREASUREDATA_API_KEY}` });
  const names = async () => (await api.get("/policies")).body.map(({ name }) => name);
  return { emulator, api, names, state: emulator.treasuredata };
}

describe("starting", () => {
  it("serves every vendor from one loopback address and leaves the globals alone", async () => {
    const { emulator, api } = await setUp();
    await api.get("/policies");
    expect(emulator.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
    for (const vendor of ["mparticle", "periscope", "treasuredata", "evrythng", "adobe"]) {
      expect(emulator.env[`${vendor.toUpperCase()}_BASE_URL`]).toBe(`${emulator.url}/${vendor}`);
    }
    expect([globalThis.Request, globalThis.Response]).toEqual(globals);
    expect((await caller(emulator.url).get("/roles")).body.message).toContain("/mparticle");
  });

  it("takes credentials at the start and follows a rotation", async () => {
    const { emulator, api, state } = await setUp({ treasuredata: { credentials: { apiKey: "77/marker" } } });
    expect((await api.get("/policies")).body[0].account_id).toBe(77);
    state.credentials.apiKey = "77/rotated";
    expect(emulator.env.TREASUREDATA_API_KEY).toBe("77/rotated");
    expect((await api.get("/policies")).status).toBe(401);
  });

  it("gives each emulator its own state and the same ids", async () => {
    const [one, two] = [await setUp(), await setUp()];
    const { id } = (await one.api.post("/policies", policy("a"))).body;
    expect(two.state.policy("a")).toBeUndefined();
    expect((await two.api.post("/policies", policy("a"))).body.id).toBe(id);
  });

  it.each([
    [{ latency: 1 }, 'no switch "latency"'],
    [{ latencyMs: -1 }, "a number from 0 up"],
    [{ mparticle: { version: "strict" } }, "one of: ignored, absent, enforced"],
    [{ adobe: { credentials: { secret: "x" } } }, 'no credential "secret"'],
  ])("refuses %j", async (options, message) => {
    await expect(startEmulator(options as never)).rejects.toThrow(message);
  });
});

describe("the request log", () => {
  it("holds each request as it was sent, and can be emptied", async () => {
    const { emulator, api } = await setUp();
    await api.get("/policies");
    emulator.requests.length = 0;
    await api.post("/policies?note=a%2Bb", policy("a"));
    expect(emulator.requests).toEqual([
      {
        vendor: "treasuredata",
        method: "POST",
        path: "/v3/access_control/policies",
        query: { note: "a+b" },
        headers: expect.objectContaining({ authorization: expect.stringMatching(/^TD1 /) }),
        body: policy("a"),
        status: 200,
        write: true,
      },
    ]);
  });

  it("shows a listener every state that was held, and no refused write", async () => {
    const { emulator, api, state } = await setUp();
    const seen = [];
    const stop = emulator.afterWrite(() => seen.push(state.policies.length));
    await Promise.all(["a", "a", "b"].map((name) => api.post("/policies", policy(name))));
    stop();
    await api.post("/policies", policy("c"));
    expect(seen).toEqual([2, 3]);
  });

  it("brings an error thrown in a listener back to the test", async () => {
    const { emulator, api } = await setUp();
    emulator.afterWrite(() => {
      throw new Error("access was lost");
    });
    expect((await api.post("/policies", policy("a"))).status).toBe(200);
    await expect(emulator.close()).rejects.toThrow("access was lost");
  });
});

describe("faults", () => {
  it("hit only the requests that they name, after skip and as often as times", async () => {
    const { emulator, api } = await setUp();
    emulator.inject({ vendor: "adobe", status: 501 });
    emulator.inject({ method: "post", status: 502 });
    emulator.inject({ when: ({ query }) => "x" in query, status: 503 });
    emulator.inject({ path: /users$/g, status: 504, times: Infinity });
    emulator.inject({ path: "/policies", skip: 1, times: 2, status: 500 });
    for (const path of [...times(4, () => "/policies"), "/users", "/users", "/policies?x"]) await api.get(path);
    emulator.clearFaults();
    await api.get("/users");
    expect(emulator.requests.map(({ status }) => status)).toEqual([200, 500, 500, 200, 504, 504, 503, 200]);
  });

  it("send the given body and headers", async () => {
    const { emulator, api } = await setUp();
    emulator.inject({ status: 502, body: "<h1>Bad Gateway</h1>", headers: { "Retry-After": "3" } });
    const { text, headers } = await api.get("/policies");
    expect([text, headers.get("content-type"), headers.get("retry-after")]).toEqual([
      "<h1>Bad Gateway</h1>",
      "text/html",
      "3",
    ]);
  });

  describe.each([false, true])("with applied: %s", (applied) => {
    it.each([{ drop: true }, { truncate: true }] as const)("%j breaks the reply", async (effect) => {
      const { emulator, api, state } = await setUp();
      emulator.inject({ ...effect, applied });
      await expect(api.post("/policies", policy("a"))).rejects.toThrow();
      expect(state.policy("a") !== undefined).toBe(applied);
    });

    it("a status replaces the reply", async () => {
      const { emulator, api, state } = await setUp();
      emulator.inject({ status: 504, applied });
      expect((await api.post("/policies", policy("a"))).status).toBe(504);
      expect(state.policy("a") !== undefined).toBe(applied);
    });

    it("a hook runs on that side of the request", async () => {
      const { emulator, api, state } = await setUp();
      emulator.inject({ applied, run: async () => void state.addPolicy({ name: "a" }) });
      expect((await api.post("/policies", policy("a"))).status).toBe(applied ? 200 : 409);
    });
  });

  it("a hung connection ends when the emulator closes", async () => {
    const { emulator, api } = await setUp();
    emulator.inject({ hang: true, applied: true });
    const outcome = api.post("/policies", policy("a")).then(
      () => "answered",
      () => "ended",
    );
    await new Promise((resolve) => emulator.afterWrite(resolve));
    await api.get("/policies");
    await emulator.close();
    expect([await outcome, emulator.requests[0].status]).toEqual(["ended", 0]);
  });

  it("a fault with no effect is refused", async () => {
    const { emulator } = await setUp();
    expect(() => emulator.inject({ path: "/roles" } as never)).toThrow("exactly one of");
  });
});

describe("shared options", () => {
  it("latency lets a later request overtake a slow one", async () => {
    const { emulator, api, state } = await setUp({ latencyMs: 3_600_000 });
    const arrived = new Promise((resolve) => emulator.inject({ when: () => (resolve(true), false), drop: true }));
    api.post("/policies", policy("slow")).catch(() => undefined);
    await arrived;
    await new Promise(setImmediate);
    emulator.options.latencyMs = 0;
    await api.post("/policies", policy("quick"));
    expect(state.policies.map(({ name }) => name)).toEqual(["Columns full", "quick"]);
  });

  it("shuffle changes the order and nothing else", async () => {
    const { emulator, names, state } = await setUp();
    times(20, (at) => state.addPolicy({ name: `p${at}` }));
    const ordered = await names();
    emulator.options.shuffle = true;
    const shuffled = await names();
    expect(shuffled).not.toEqual(ordered);
    expect(await names()).not.toEqual(shuffled);
    expect(shuffled.toSorted()).toEqual(ordered.toSorted());
  });

  it("lagging reads catch up one write at a time, while writes see the present", async () => {
    const { api, names } = await setUp({ readLagMs: 60_000 });
    const { id } = (await api.post("/policies", policy("a"))).body;
    passTime(30_000);
    await api.post("/policies", policy("b"));
    expect((await api.post("/policies", policy("a"))).status).toBe(409);
    expect((await api.get(`/policies/${id}`)).status).toBe(404);
    expect(await names()).toEqual(["Columns full"]);
    passTime(30_001);
    expect(await names()).toEqual(["Columns full", "a"]);
    passTime(30_000);
    expect(await names()).toEqual(["Columns full", "a", "b"]);
  });

  it("finds objects by id after a test has reordered or removed them", async () => {
    const { api, state } = await setUp();
    const [a, b] = ["a", "b", "c"].map((name) => state.addPolicy({ name }));
    await api.get(`/policies/${a.id}`);
    state.policies.splice(state.policies.indexOf(a), 1);
    expect((await api.get(`/policies/${a.id}`)).status).toBe(404);
    expect((await api.get(`/policies/${b.id}`)).body.name).toBe("b");
  });
});
