import { vendor } from "../../provider/mparticle/client";
import { declare } from "../support/declaration";
import { quickSession } from "../support/fast-stack";
import { belowEngine, failure } from "../support/fixtures";

const credentials = {
  MPARTICLE_CLIENT_ID: "id",
  MPARTICLE_CLIENT_SECRET: "secret",
  MPARTICLE_ORG_ID: "1",
  MPARTICLE_ACCOUNT_ID: "2",
};
const role = (name) => declare("mparticle:CustomRole", { name, tasks: ["rules:view"] });
const count = (emulator, path) => emulator.requests.filter((request) => request.path.endsWith(path)).length;

test.each([
  [undefined, "https://api.mparticle.com"],
  ["us1", "https://api.mparticle.com"],
  ["US2", "https://api.us2.mparticle.com"],
  ["eu1", "https://api.eu1.mparticle.com"],
  ["au1", "https://api.au1.mparticle.com"],
])("pod %s is at %s, and signs in at the one token URL", (pod, url) => {
  const { api } = quickSession({ ...credentials, MPARTICLE_POD: pod }).connect(vendor);
  expect([api.baseUrl, api.settings.tokenUrl]).toEqual([url, "https://sso.auth.mparticle.com/oauth/token"]);
});

test("the audience is the same on every pod, and the ids go in the path", async () => {
  const { emulator, stack } = await belowEngine({}, { env: { MPARTICLE_POD: "eu1" } });
  await stack.preview({ one: role("One") });
  const { orgId, accountId } = emulator.mparticle.credentials;
  expect(emulator.requests[0].body).toMatchObject({
    audience: "https://api.mparticle.com",
    grant_type: "client_credentials",
  });
  expect(emulator.requests.map(({ path }) => path)).toContain(
    `/platform/v2/organizations/${orgId}/accounts/${accountId}/roles`,
  );
});

test("a run fetches the token and the task list once, and renews an expired token once", async () => {
  const { emulator, stack } = await belowEngine();
  emulator.inject({ method: "PUT", run: () => emulator.mparticle.expireTokens() });
  await stack.up({ one: role("One"), two: role("Two"), three: role("Three") });
  expect(emulator.mparticle.roles).toHaveLength(3);
  expect([count(emulator, "/token"), count(emulator, "/tasks")]).toEqual([2, 1]);
});

test.each(["Retry-After", "RetryAfter"])("a 429 is waited out for as long as %s says", async (header) => {
  const { emulator, stack } = await belowEngine();
  emulator.inject({ path: "/tasks", status: 429, headers: { [header]: "3600" } });
  expect(await failure(stack.preview({ one: role("One") }))).toContain("It asks for a wait of 60 minutes");
  emulator.inject({ method: "PUT", status: 429, headers: { [header]: "0" } });
  await stack.up({ one: role("One") });
  expect(emulator.mparticle.roles).toHaveLength(1);
});

test.each([
  [
    { status: 502, body: "<html><head><title>502 Bad Gateway</title></head><body><hr>nginx</body></html>" },
    "502 Bad Gateway (502).\nTry again later.",
  ],
  [
    { status: 422, body: { data: null, errors: [{ code: "X", message: "A business rule says no" }] } },
    "A business rule says no (422).",
  ],
  [{ status: 400, body: "plain words" }, "plain words (400)."],
  [{ drop: true }, "was dropped"],
])("%j gives a readable error", async (fault, text) => {
  const { emulator, stack } = await belowEngine();
  emulator.inject({ path: "/roles", times: Infinity, ...fault } as never);
  const message = await failure(stack.preview({ one: role("One") }));
  expect(message).toMatch(/^mParticle could not read the role manifest: /);
  expect(message).toContain(text);
});
