import { once } from "node:events";
import { RequestError, UnconfirmedWriteError } from "../../../provider/core/base/errors";
import { RetryPolicy } from "../../../provider/core/base/retry-policy";
import { proxyFor } from "../../../provider/core/http/proxy";
import { selfSigned } from "../../support/certificates";
import { declare } from "../../support/declaration";
import { belowEngine } from "../../support/fixtures";
import { forward, tunnel } from "../../support/proxy";
import { clientOf, drop, errorOf, ok, read, serving, write } from "./server";

const original = process.env;
const setEnv = (variables) => Object.assign(process.env, variables);
beforeEach(() => void (process.env = { ...original }));
afterEach(() => {
  process.env = original;
  jest.restoreAllMocks();
});

// Only the proxy on loopback ever sees this name.
const vendor = { url: "https://api.example.test" };
const behindProxy = ({ port }) => ({ url: `http://api.example.test:${port}` });
const refusing = (status) => (socket) => socket.end(`HTTP/1.1 ${status} No\r\n\r\n`);
const signedIn = ({ url }) => url.replace("//", "//user:proxy-password@");

describe("the choice of a proxy", () => {
  const chosen = (env, url = vendor.url) => proxyFor(new URL(url), env);

  test.each([
    [{ HTTPS_PROXY: "proxy.test:3128" }, "HTTPS_PROXY", "http://proxy.test:3128"],
    [{ https_proxy: " HTTP://proxy.test:3128/\n" }, "https_proxy", "http://proxy.test:3128"],
    [{ HTTPS_PROXY: "https://proxy.test" }, "HTTPS_PROXY", "https://proxy.test"],
    [{ ALL_PROXY: "[2001:db8::1]:3128" }, "ALL_PROXY", "http://[2001:db8::1]:3128"],
    [{ https_proxy: "lower.test", HTTPS_PROXY: "upper.test" }, "https_proxy", "http://lower.test"],
    [{ https_proxy: "", HTTPS_PROXY: "upper.test" }, "HTTPS_PROXY", "http://upper.test"],
    [{ HTTPS_PROXY: "proxy.test", all_proxy: "socks5://socks.test" }, "HTTPS_PROXY", "http://proxy.test"],
    [{ HTTPS_PROXY: "proxy.test", no_proxy: "other.test", NO_PROXY: "*" }, "HTTPS_PROXY", "http://proxy.test"],
  ])("%j gives that of %s, %s", (env, variable, origin) => {
    expect(chosen(env)).toEqual({ variable, origin });
  });

  test.each([
    {},
    { HTTP_PROXY: "proxy.test" },
    { HTTPS_PROXY: "proxy.test", NO_PROXY: "example.test" },
    { ALL_PROXY: "socks5://socks.test", no_proxy: "example.test" },
  ])("%j gives none", (env) => {
    expect(chosen(env)).toBeUndefined();
  });

  test.each(["http://127.0.0.1:8080", "http://127.8.0.1", "https://localhost", "http://[::1]:8080"])(
    "%s is never proxied",
    (url) => {
      expect(chosen({ ALL_PROXY: "http://localhost:3128" }, url)).toBeUndefined();
    },
  );
});

test("a proxy without a scheme carries the request, and keeps its credentials from the vendor", async () => {
  const [server, proxy] = [await serving(ok), await tunnel()];
  setEnv({ HTTP_PROXY: `us%40er:100%25:sure@127.0.0.1:${proxy.port}` });
  expect(await clientOf(behindProxy(server)).call(read)).toEqual({ ok: true });
  const authorization = `Basic ${btoa("us@er:100%:sure")}`;
  expect(proxy.asked).toEqual([{ target: `api.example.test:${server.port}`, authorization }]);
  expect(server.seen[0].headers).not.toHaveProperty("proxy-authorization");
});

test("the emulator is reached whatever ALL_PROXY holds", async () => {
  setEnv({ ALL_PROXY: "socks5://proxy.test:1080" });
  const { emulator, stack } = await belowEngine();
  await stack.up({ role: declare("mparticle:CustomRole", { name: "Role", tasks: [] }) });
  expect(emulator.mparticle.roles.map(({ name }) => name)).toEqual(["Role"]);
});

describe.each([
  ["read", read],
  ["write", write],
  ["write that was built on a read", { ...write, builtOnRead: true }],
])("a %s is tried once, and is certainly not sent, when the proxy", (_, call) => {
  async function stopped(variables, around = {}) {
    setEnv(variables);
    const backOff = jest.spyOn(RetryPolicy.prototype, "backOff");
    const error = await errorOf(clientOf(vendor, {}, around).call(call));
    expect(error.constructor).toBe(RequestError);
    expect(backOff).not.toHaveBeenCalled();
    expect(error.message).not.toMatch(/proxy-pass|EPROTO/);
    return error.message;
  }

  test("is down", async () => {
    const proxy = await tunnel();
    await once(proxy.server.close(), "close");
    expect(await stopped({ HTTPS_PROXY: signedIn(proxy) })).toBe(
      `Vendor could not ${call.action}: the proxy ${proxy.url} (HTTPS_PROXY) cannot be reached: ` +
        `the connection to 127.0.0.1:${proxy.port} was refused.\n` +
        "Check the proxy and HTTPS_PROXY, or add api.example.test to NO_PROXY.",
    );
  });

  test.each([
    ["refuses the password", refusing(407), "refused the user name and password (407)"],
    ["forbids the host", refusing(403), "did not connect to api.example.test: Forbidden (403)"],
    ["hangs up", (socket) => socket.destroy(), "cannot be reached: the connection to 127.0.0.1"],
    ["speaks something else", (socket) => socket.end("SSH-2.0\r\n"), "does not answer as an http proxy"],
  ])("%s", async (_, open, reason) => {
    const proxy = await tunnel(open);
    const message = await stopped({ https_proxy: signedIn(proxy) });
    expect(message).toContain(`the proxy ${proxy.url} (https_proxy) ${reason}`);
    expect(proxy.asked).toHaveLength(1);
  });

  test("wants a password", async () => {
    const { url } = await tunnel(refusing(407));
    expect(await stopped({ HTTPS_PROXY: url })).toContain("asks for a user name and password (407)");
  });

  test("never answers", async () => {
    const { url, port } = await tunnel(() => {});
    expect(await stopped({ HTTPS_PROXY: url }, { timeoutMs: 300 })).toContain(
      `the proxy ${url} (HTTPS_PROXY) cannot be reached: 127.0.0.1:${port} did not answer within 0.3 s`,
    );
  });

  test("is written with https but has no TLS", async () => {
    const { port } = await tunnel();
    expect(await stopped({ HTTPS_PROXY: `https://localhost:${port}` })).toContain("Most proxies take http://");
  });

  test("has a private certificate", async () => {
    const { url, asked } = await tunnel(forward, selfSigned("localhost"));
    expect(await stopped({ HTTPS_PROXY: url })).toMatch(/certificate of the proxy https:.*\n.*NODE_EXTRA_CA_CERTS/);
    expect(asked).toEqual([]);
  });

  test.each([
    ["socks5://user:proxy-password@proxy.test:1080", "socks5://proxy.test:1080 (ALL_PROXY) is not an http or https"],
    ["socks4a://proxy.test:1080", "Set https_proxy to one that is, or add api.example.test to NO_PROXY."],
    ["http://user:proxy-pass%word@proxy.test:3128", "http://proxy.test:3128 (ALL_PROXY) has a bare % in its"],
    ["http://user:proxy-pass/word@proxy.test:3128", "the proxy in ALL_PROXY is not a URL"],
    ["localhost:12#proxy-password@proxy.test:3128", "the proxy in ALL_PROXY is not a URL"],
  ])("is %s", async (ALL_PROXY, reason) => {
    expect(await stopped({ ALL_PROXY })).toContain(reason);
  });
});

test("a write is sent again when the proxy could not reach the vendor", async () => {
  const server = await serving(ok);
  const proxy = await tunnel((socket, request) => (proxy.asked.length < 3 ? refusing(503) : forward)(socket, request));
  setEnv({ HTTP_PROXY: proxy.url });
  expect(await clientOf(behindProxy(server)).call(write)).toEqual({ ok: true });
  expect([proxy.asked.length, server.seen.length]).toEqual([3, 1]);
});

test("a write that timed out is not sent when its tunnel opens after all", async () => {
  const [server, proxy] = [await serving(ok), await tunnel(() => {})];
  setEnv({ HTTP_PROXY: proxy.url });
  const asking = once(proxy.server, "connect");
  const error = await errorOf(clientOf(behindProxy(server), {}, { timeoutMs: 300 }).call(write));
  expect(error.constructor).toBe(RequestError);

  const [request, socket] = await asking;
  forward(socket, request);
  proxy.server.on("connect", (next, nextSocket) => forward(nextSocket, next));
  await clientOf(behindProxy(server)).call(read);
  expect(server.seen.map(({ method }) => method)).toEqual(["GET"]);
});

test("a write whose reply is lost in an open tunnel may have been applied", async () => {
  const server = await serving(drop);
  setEnv({ HTTP_PROXY: (await tunnel()).url });
  expect(await errorOf(clientOf(behindProxy(server)).call(write))).toBeInstanceOf(UnconfirmedWriteError);
  expect(server.seen).toHaveLength(1);
});
