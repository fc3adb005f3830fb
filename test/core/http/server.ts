import { once } from "node:events";
import { createServer } from "node:http";
import { createServer as createSecureServer } from "node:https";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { z } from "zod";
import { Http } from "../../../provider/core/http/client";
import { RetryPolicy } from "../../../provider/core/base/retry-policy";
import { Secrets } from "../../../provider/core/base/secrets";
import { afterTest } from "../../support/fixtures";

export const answer =
  (status: number, body: unknown = {}, headers = {}) =>
  (response) =>
    response
      .writeHead(status, headers)
      .end(typeof body === "string" || Buffer.isBuffer(body) ? body : JSON.stringify(body));
export const ok = answer(200, { ok: true });
export const drop = (response) => response.destroy();
export const hang = () => {};

/** A loopback server that gives these replies in turn, and the last one from then on. */
export const serving = (...replies) => listening(createServer(), "http", replies);

/** The same over TLS. */
export const servingWith = (certificate, ...replies) => listening(createSecureServer(certificate), "https", replies);

async function listening(server, scheme, replies) {
  const seen = [];
  server.on("request", async (request, response) => {
    const { method, url, headers } = request;
    const body = await text(request);
    seen.push({ method, url, headers, body });
    replies[Math.min(seen.length, replies.length) - 1](response, request);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  afterTest(() => (server.close(), server.closeAllConnections()));
  const { port } = server.address() as AddressInfo;
  return { server, seen, port, url: `${scheme}://127.0.0.1:${port}` };
}

export function clientOf({ url }, options = {}, around = {}) {
  const defaults = { title: "Vendor", timeoutMs: 20_000, retry: new RetryPolicy(0, 1), notify() {} };
  return new Http({ baseUrl: url, ...options }, { ...defaults, secrets: new Secrets(), ...around });
}

export const read = { action: "read the roles", path: "/roles", reply: z.object({ ok: z.boolean() }) };
export const write = { ...read, action: "save the roles", method: "PUT" as const, json: { roles: [] } };

export const errorOf = (call: Promise<unknown>) =>
  call.then(
    () => Promise.reject(new Error("The call succeeded, but should have failed.")),
    (error) => error,
  );
