import { vendor } from "../../provider/evrythng/client";
import { quickSession } from "../support/fast-stack";
import { emulated, failure } from "../support/fixtures";
import { idOf } from "../support/declaration";
import { appUserRole, binding, operatorRole, setUp } from "./program";

const clientOf = (env) => quickSession(env).connect(vendor).api;
const KEYS = /OperatorKey|ApplicationKey|EmulatorEvrythngKey/;

test.each([
  [undefined, "https://api.evrythng.com"],
  ["us", "https://api.evrythng.com"],
  ["EU", "https://api-eu.evrythng.com"],
])("the region %s is served by %s", (region, url) => {
  expect(clientOf({ EVRYTHNG_API_KEY: "key", EVRYTHNG_REGION: region }).baseUrl).toBe(url);
});

test("an unknown region is an error that lists the known ones", () => {
  expect(() => clientOf({ EVRYTHNG_API_KEY: "key", EVRYTHNG_REGION: "asia" })).toThrow("must be one of us, eu");
});

describe("paging", () => {
  test("follows the vendor's encoded links to the end", async () => {
    const { emulator, evrythng } = await setUp();
    for (let at = 0; at < 210; at++) evrythng.addOperatorRole({ name: `Role ${at}` });
    const listed = await clientOf(emulator.env).roles.get();
    expect(listed.map(({ id }) => id).sort()).toEqual(evrythng.roles.map(({ id }) => id).sort());
    expect(emulator.requests).toHaveLength(3);
  });

  test.each([
    ["encoded", (url) => encodeURIComponent(url)],
    ["plain", (url) => url],
    ["without a scheme", (url) => url.replace("http:", "")],
    ["badly encoded", (url) => `${encodeURIComponent(url)}%E0%A4%A`],
  ])("does not follow a link to another origin that is %s", async (_, spell) => {
    const [{ emulator }, elsewhere] = [await setUp(), await emulated()];
    const link = `<${spell(`${elsewhere.url}/evrythng/roles?nextPageToken=1`)}>; rel="next"`;
    emulator.inject({ path: "/roles", status: 200, body: [], headers: { link } });
    expect(await failure(clientOf(emulator.env).roles.get())).toContain(
      `the next page is at ${elsewhere.url}, outside`,
    );
    expect(elsewhere.requests).toEqual([]);
  });
});

describe("a refresh keeps a role", () => {
  test.each(["unauthorized", "forbidden"])("when a bad key is %s", async (badKey) => {
    const { stack } = await setUp({ badKey });
    await stack.up(operatorRole());
    stack.env.EVRYTHNG_API_KEY = "not-the-key";
    expect(await failure(stack.refresh())).toContain("Check evrythng:apiKey and evrythng:region");
    expect(stack.state.size).toBe(1);
  });

  test("that answers 404 but is still listed", async () => {
    const { emulator, stack } = await setUp();
    await stack.up(operatorRole());
    emulator.inject({ path: stack.id("auditors"), status: 404, times: Infinity });
    expect(await failure(stack.refresh())).toContain("also answers 404 for what this key may not see");
    expect(stack.state.size).toBe(1);
  });

  test("that the key of another account cannot see", async () => {
    const { evrythng, stack } = await setUp();
    await stack.up(operatorRole());
    evrythng.removeRole(stack.id("auditors"));
    evrythng.credentials.accountId = "another";
    expect(await failure(stack.refresh())).toContain("the settings point at account another");
    expect(stack.state.size).toBe(1);
  });
});

describe("the API keys in the vendor's replies", () => {
  test("reach no state and no warning", async () => {
    const { emulator, stack, analyst, scanner } = await setUp({}, { recordReplies: true });
    const program = {
      ...operatorRole(),
      ...appUserRole(),
      ...binding(idOf("auditors"), [analyst]),
      applications: binding(idOf("scanners"), [scanner], { exclusive: true }).holders,
    };
    const results = [await stack.preview(program), await stack.up(program), await stack.refresh()];
    expect(emulator.requests.map(({ reply }) => reply).join()).toMatch(/^(?=.*OperatorKey)(?=.*ApplicationKey)/);
    expect(JSON.stringify([results, [...stack.state]])).not.toMatch(KEYS);
  });

  const replies = {
    "a list of the wrong shape": (access) => ({ status: 200, body: [{ ...access, role: { key: access.apiKey } }] }),
    "a list that is cut short": (access) => ({ status: 200, body: JSON.stringify([access]).slice(0, -20) }),
    "an error that is the document": (access) => ({ status: 500, body: access }),
    "an error that quotes the document": (access) => ({ status: 400, body: { errors: [JSON.stringify(access)] } }),
    "an error that quotes the key": (access) => ({ status: 400, body: { errors: [`${access.apiKey} is in use`] } }),
  };

  test.each(Object.keys(replies))("reach no error from %s", async (name) => {
    const { emulator, stack, analyst, access } = await setUp();
    emulator.inject({ path: "/accesses", times: Infinity, ...replies[name](access(analyst)) });
    const message = await failure(stack.up(binding("admin", [analyst])));
    expect(message).toContain("EVRYTHNG could not list its operators");
    expect(message).not.toMatch(KEYS);
  });
});
