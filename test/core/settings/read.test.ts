import { setTimeout as sleep } from "node:timers/promises";
import { packageSettings } from "../../../provider/core/settings/package";
import { readSettings } from "../../../provider/core/settings/read";
import { vendor } from "../../../provider/mparticle/client";
import { declare } from "../../support/declaration";
import { belowEngine, emulated, failure } from "../../support/fixtures";

const env = {
  MPARTICLE_CLIENT_ID: "id",
  MPARTICLE_CLIENT_SECRET: "secret",
  MPARTICLE_ORG_ID: "1",
  MPARTICLE_ACCOUNT_ID: "2",
};
const read = (sources, profile?) => readSettings(vendor, { config: {}, env, ...sources }, profile);

test("config comes before the environment, and may hold numbers", () => {
  expect(read({ config: { "mparticle:orgId": 7 } })).toMatchObject({ orgId: "7", accountId: "2" });
});

test("a profile never falls back to the default one", () => {
  const config = { "mparticle:eu.clientId": "eu-id" };
  expect(() => read({ config }, "eu")).toThrow(
    "mparticle:eu.clientSecret is missing. Run `pulumi config set --secret mparticle:eu.clientSecret`, or set MPARTICLE_EU_CLIENT_SECRET.",
  );
});

test.each([
  [{ config: { "mparticle:clientID": "x" } }, 'mparticle:clientID is not a setting. Did you mean "clientId"?'],
  [{ config: { "mparticle:eu.pood": "x" } }, 'mparticle:eu.pood is not a setting. Did you mean "pod"?'],
  [{ env: { ...env, MPARTICLE_BASEURL: "x" } }, "MPARTICLE_BASEURL is not a setting. Did you mean MPARTICLE_BASE_URL?"],
  [{ env: { ...env, MPARTICLE_POD: "eu" } }, "MPARTICLE_POD must be one of us1, us2, eu1, au1."],
  [{ env: { ...env, MPARTICLE_ORG_ID: "acme" } }, "MPARTICLE_ORG_ID must be a whole number."],
  [
    { config: { "mparticle:baseUrl": "http://api.example.com" } },
    "must be an https URL (plain http is for loopback only)",
  ],
  [{ config: { "mparticle:baseUrl": "http://127.0.0.1.example.com" } }, "must be an https URL"],
  [{ config: { "mparticle:tokenUrl": "https://user:word@example.com" } }, "must not contain a user name or password"],
])("%j is an error that names the fix", (sources, message) => {
  expect(() => read(sources)).toThrow(message);
});

test("another tool's variable and a pasted line break do no harm", () => {
  expect(read({ env: { ...env, MPARTICLE_API_KEY: "x", MPARTICLE_CLIENT_ID: "id\n" } }).clientId).toBe("id");
});

test.each(["lockTimeout", "requestTimeout", "readBackTimeout"])("%s is capped at what a timer can hold", (key) => {
  const readAs = (value) => readSettings(packageSettings, { config: { [`saas-rbac:${key}`]: value }, env: {} })[key];
  expect(["0.5", "86400", "9999999", "1e300"].map(readAs)).toEqual([0.5, 86_400, 2_073_600, 2_073_600]);
});

test("a huge requestTimeout lets a slow reply arrive", async () => {
  const { emulator, stack } = await belowEngine({}, { env: { SAAS_RBAC_REQUEST_TIMEOUT: "9999999" } });
  emulator.inject({ run: () => sleep(20), times: Infinity });
  await stack.up({ role: declare("mparticle:CustomRole", { name: "Role", tasks: [] }) });
  expect(emulator.mparticle.roles.map(({ name }) => name)).toEqual(["Role"]);
});

describe("in a project that has the namespace's name", () => {
  const readIn = (project, namespace, key) =>
    readSettings(namespace, { config: { [`${namespace.name}:${key}`]: "x" }, env, project });

  test.each([
    ["saas-rbac", "teams", packageSettings],
    ["saas-rbac", "logDir", packageSettings],
    ["saas-rbac", "timeout", packageSettings],
    ["saas-rbac", "app.owner", packageSettings],
    ["mparticle", "roles", vendor],
    ["mparticle", "prod", vendor],
  ])("%s:%s is the project's own, and an error in any other project", (name, key, namespace) => {
    expect(readIn(name, namespace, key)).toEqual(readSettings(namespace, { config: {}, env }));
    expect(() => readIn("other", namespace, key)).toThrow(`${name}:${key} is not a setting.`);
  });

  test.each([
    ["saas-rbac", "lockURL", "lockUrl", packageSettings],
    ["saas-rbac", "lock_url", "lockUrl", packageSettings],
    ["saas-rbac", "lokcUrl", "lockUrl", packageSettings],
    ["saas-rbac", "lockTimout", "lockTimeout", packageSettings],
    ["mparticle", "eu.clientSecrets", "clientSecret", vendor],
    ["mparticle", "Pod", "pod", vendor],
  ])("%s:%s is still a near miss of %s", (name, key, meant, namespace) => {
    expect(() => readIn(name, namespace, key)).toThrow(`${name}:${key} is not a setting. Did you mean "${meant}"?`);
  });
});

test("two profiles manage roles of one name in two organisations", async () => {
  const second = await emulated({ mparticle: { credentials: { orgId: 2002, clientSecret: "second-secret" } } });
  const eu = Object.entries(second.env).map(([name, value]) => [name.replace("MPARTICLE_", "MPARTICLE_EU_"), value]);
  const { emulator, stack } = await belowEngine(
    {},
    { env: Object.fromEntries(eu.filter(([name]) => name.startsWith("MPARTICLE"))) },
  );
  const role = (profile?) => declare("mparticle:CustomRole", { roleId: "same", name: "Same", tasks: [], profile });
  await stack.up({ us: role(), eu: role("eu") });
  expect([emulator.mparticle.roles.length, second.mparticle.roles.length]).toEqual([1, 1]);

  expect(await failure(stack.preview({ us: role("eu") }))).toContain("but the settings point at organisation 2002");

  stack.env.MPARTICLE_EU_CLIENT_SECRET = undefined;
  expect((await stack.preview({ us: role(), eu: role("eu") })).changes).toEqual({});
});

test("a preview with no change needs no credentials", async () => {
  const { stack } = await belowEngine();
  const program = { role: declare("mparticle:CustomRole", { name: "Role", tasks: [] }) };
  await stack.up(program);
  stack.env.MPARTICLE_CLIENT_SECRET = undefined;
  expect((await stack.preview(program)).changes).toEqual({});
  expect(await failure(stack.destroy())).toContain("mparticle:clientSecret is missing");
});
