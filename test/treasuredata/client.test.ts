import { vendor } from "../../provider/treasuredata/client";
import { idOf } from "../support/declaration";
import { quickSession } from "../support/fast-stack";
import { belowEngine, failure } from "../support/fixtures";
import { ANALYST, binding, group, permission, policy } from "./account";

const connect = (env) => quickSession({ TREASUREDATA_API_KEY: "123/secret", ...env }).connect(vendor);

const everything = {
  marketers: policy({ columnPermissions: [{ tags: ["pii"], except: true }] }),
  journeys: permission(idOf("marketers"), { Journeys: [{ operation: "view" }] }),
  members: binding(idOf("marketers"), [ANALYST]),
  marketing: group({ policyIds: [idOf("marketers")] }),
};

test.each([
  [undefined, "https://api.treasuredata.com"],
  ["us", "https://api.treasuredata.com"],
  ["tokyo", "https://api.treasuredata.co.jp"],
  ["eu01", "https://api.eu01.treasuredata.com"],
  ["ap02", "https://api.ap02.treasuredata.com"],
  ["ap03", "https://api.ap03.treasuredata.com"],
])("the region %s is served by %s, and is part of the tenant", (region, url) => {
  const { api, knownTenant } = connect({ TREASUREDATA_REGION: region });
  expect(api.baseUrl).toBe(url);
  expect(knownTenant).toBe(`account 123 (${region ?? "us"})`);
  expect(connect({ TREASUREDATA_BASE_URL: url }).knownTenant).toBe(knownTenant);
});

test.each([
  ["us01", "us"],
  ["JP01", "tokyo"],
])("the vendor's own name %s has the address, tenant and lock key of %s", (theirs, ours) => {
  const [one, other] = [theirs, ours].map((region) => {
    const { api, knownTenant } = connect({ TREASUREDATA_REGION: region });
    return [api.baseUrl, knownTenant, api.permissions("1").remote.key];
  });
  expect(one).toEqual(other);
});

test.each([
  [{ TREASUREDATA_REGION: "eu" }, "eu01"],
  [{ TREASUREDATA_API_KEY: "secret" }, "<account number>/<key>"],
])("the setting %j is refused with the fix", (env, advice) => {
  expect(() => connect(env)).toThrow(advice);
});

test("a wrong key names the settings, and is not printed", async () => {
  const { stack } = await belowEngine({}, { env: { TREASUREDATA_API_KEY: "123/an-outdated-key" } });
  const message = await failure(stack.preview({ marketers: policy() }));
  expect(message).toContain("Authentication failed (401).\nCheck treasuredata:apiKey and treasuredata:region.");
  expect(message).not.toContain("an-outdated-key");
});

test.each([
  ["a write-only key", ({ treasuredata }) => (treasuredata.options.keyKind = "writeOnly"), "must be the Master key"],
  ["an account without policies", ({ treasuredata }) => (treasuredata.options.apiEnabled = false), "policy-based"],
  [
    "a 404 for everything",
    (emulator) => emulator.inject({ status: 404, times: Infinity }),
    "Check treasuredata:region",
  ],
  [
    "a reply that is not JSON",
    (emulator) => emulator.inject({ status: 200, body: "<html>", times: Infinity }),
    "not JSON",
  ],
  ["another region", (_, stack) => (stack.env.TREASUREDATA_REGION = "tokyo"), "account 123 (us)"],
])("%s fails a refresh and a destroy, and drops nothing", async (_, spoil, advice) => {
  const { emulator, stack } = await belowEngine();
  await stack.up(everything);
  const before = structuredClone(stack.state);
  spoil(emulator, stack);
  expect(await failure(stack.refresh())).toContain(advice);
  expect(await failure(stack.destroy())).toContain(advice);
  expect(stack.state).toEqual(before);
});

test.each(["refresh", "destroy"])("a policy and a group deleted elsewhere do not block a %s", async (operation) => {
  const { emulator, stack } = await belowEngine();
  await stack.up(everything);
  emulator.treasuredata.removePolicy(stack.id("marketers"));
  emulator.treasuredata.removePolicyGroup(stack.id("marketing"));
  expect((await stack[operation]()).changes).toEqual({ delete: 4 });
});

test("everything is made and destroyed while reads lag, and the vendor's own policy is untouched", async () => {
  const { emulator, stack } = await belowEngine({ readLagMs: 100 }, { env: { SAAS_RBAC_READ_BACK_TIMEOUT: "5" } });
  const before = structuredClone(emulator.treasuredata.policies);
  await stack.up(everything);
  expect(emulator.treasuredata.policy("Marketers")).toMatchObject({
    permissions: { Journeys: [{ operation: "view" }] },
    user_ids: [102],
  });
  await stack.destroy();
  expect(emulator.treasuredata.policies).toEqual(before);
});
