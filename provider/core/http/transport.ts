import { Agent as HttpAgent, type ClientRequest, type IncomingHttpHeaders } from "node:http";
import { Agent as HttpsAgent } from "node:https";
import { RbacError } from "../base/errors";
import { proxyFor, type ProxyServer, tunnelAgents, tunnelError } from "./proxy";

/** The most that one reply may hold, after decompression. */
export const MAX_REPLY_BYTES = 32 * 1024 * 1024;
/** A tunnel that the proxy never opens would otherwise keep the process alive for ever. */
const TUNNEL_MS = 30_000;

export type Method = "GET" | "POST" | "PUT" | "PATCH" | "DELETE";

export interface Outgoing {
  method: Method;
  url: URL;
  headers: Record<string, string>;
  body?: string;
  timeoutMs: number;
  signal?: AbortSignal;
}

export interface Incoming {
  status: number;
  headers: IncomingHttpHeaders;
  text: string;
}

export class ReplyTooLargeError extends RbacError {}

const direct = { http: new HttpAgent({ keepAlive: true }), https: new HttpsAgent({ keepAlive: true }) };
const tunnels = new Map<string, ReturnType<typeof tunnelAgents>>();

async function agentsFor(proxy: ProxyServer | undefined) {
  if (!proxy) return direct;
  const key = `${proxy.origin} ${proxy.authorization}`;
  if (!tunnels.has(key)) tunnels.set(key, tunnelAgents(proxy, TUNNEL_MS));
  return tunnels.get(key);
}

/** Sends one request, once, and follows no redirect. */
export async function exchange({ method, url, headers, body, timeoutMs, signal }: Outgoing): Promise<Incoming> {
  // The library is loaded here because a program that only declares resources never sends a request.
  const { default: got } = await import("got");
  const proxy = proxyFor(url);
  const agent = await agentsFor(proxy);
  signal?.throwIfAborted();
  const stream = got.stream(url, {
    method,
    headers: { "user-agent": "pulumi-saas-rbac", ...headers },
    body,
    agent,
    followRedirect: false,
    throwHttpErrors: false,
    retry: { limit: 0 },
  });
  let request: ClientRequest | undefined;
  stream.once("request", (made: ClientRequest) => (request = made));
  // We do not use got's time-out or abort. Its time-out misses a silent proxy, and its abort throws from requests that
  // ended long ago.
  const timer = setTimeout(
    () => stream.destroy(Object.assign(new Error("timed out"), { code: "ETIMEDOUT" })),
    timeoutMs,
  );
  const abort = () => stream.destroy(new Error("the lock was lost while the request was on its way"));
  signal?.addEventListener("abort", abort);
  try {
    if (body === undefined && method !== "GET") stream.end();
    const text = await textOf(stream);
    const { statusCode: status = 0, headers: replyHeaders = {} } = stream.response ?? {};
    return { status, headers: replyHeaders, text };
  } catch (error) {
    // A request is given its socket only once the tunnel is open.
    if (!proxy || !request || request.socket) throw error;
    signal?.throwIfAborted();
    throw tunnelError(error, proxy, url, Math.min(timeoutMs, TUNNEL_MS));
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener("abort", abort);
  }
}

async function textOf(stream: AsyncIterable<Buffer>): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    if (size > MAX_REPLY_BYTES) throw new ReplyTooLargeError(`the reply is over ${MAX_REPLY_BYTES / 2 ** 20} MiB`);
    chunks.push(chunk);
  }
  return new TextDecoder().decode(Buffer.concat(chunks));
}
