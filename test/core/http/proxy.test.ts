import { connect } from "node:net";
import { proxyFor } from "../../../provider/core/http/transport";
import { afterTest } from "../../support/fixtures";
import { answer, clientOf, errorOf, ok, read, serving, write } from "./server";

const original = process.env;
const setEnv = (variables) => Object.assign(process.env, variables);
beforeEach(() => {
  process.env = Object.fromEntries(Object.entries(original).filter(([name]) => !/proxy$/i.test(name)));
});
afterEach(() => void (process.env = original));

/** A loopback proxy that hands each CONNECT to `tunnel`. */
async function proxying(tunnel) {
  const [{ server, url }, asked] = [await serving(answer(405)), []];
  server.on("connect", (request, socket) => {
    asked.push({ target: request.url, authorization: request.headers["proxy-authorization"] });
    afterTest(() => socket.destroy());
    socket.on("error", () => {});
    tunnel(socket, request);
  });
  return { asked, url: url.replace("//", "//user:proxy-password@") };
}

function forward(socket, request) {
  const target = connect(Number(request.url.split(":")[1]), "127.0.0.1").on("error", () => socket.destroy());
  socket.write("HTTP/1.1 200 OK\r\n\r\n");
  socket.pipe(target).pipe(socket);
}

test("HTTP_PROXY carries the request, with its credentials, unless NO_PROXY names the host", async () => {
  const [server, proxy] = [await serving(ok), await proxying(forward)];
  setEnv({ HTTP_PROXY: proxy.url, NO_PROXY: "127.0.0.1" });
  await clientOf(server).call(read);
  expect(proxy.asked).toEqual([]);

  setEnv({ NO_PROXY: "" });
  expect(await clientOf(server).call(read)).toEqual({ ok: true });
  const authorization = `Basic ${btoa("user:proxy-password")}`;
  expect(proxy.asked).toEqual([{ target: new URL(server.url).host, authorization }]);
  expect(server.seen[1].headers).not.toHaveProperty("proxy-authorization");
});

test("a refusal by HTTPS_PROXY is shown without its password, and is not bypassed", async () => {
  const [server, proxy] = [await serving(ok), await proxying((socket) => socket.end("HTTP/1.1 407 No\r\n\r\n"))];
  const connected = jest.fn();
  server.server.on("connection", connected);
  setEnv({ HTTPS_PROXY: proxy.url });
  const { message } = await errorOf(clientOf({ url: server.url.replace("http", "https") }).call(read));
  expect(message).toContain("407");
  expect(message).not.toContain("proxy-password");
  expect(connected).not.toHaveBeenCalled();
});

test("a proxy that never answers ends in a time-out", async () => {
  setEnv({ HTTP_PROXY: (await proxying(() => {})).url });
  const { message } = await errorOf(clientOf(await serving(ok), {}, { timeoutMs: 300 }).call(write));
  expect(message).toContain("did not answer within 0.3 s");
}, 20_000);

test("a proxy on another machine is chosen for a vendor, and never for loopback", async () => {
  const proxy = "http://proxy.invalid:3128";
  setEnv({ HTTP_PROXY: proxy, HTTPS_PROXY: proxy });
  expect(await proxyFor(new URL("https://vendor.invalid"))).toBe(proxy);
  expect(await proxyFor(new URL("http://127.0.0.1:8080"))).toBe("");
});
