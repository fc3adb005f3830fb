import http, { type IncomingHttpHeaders, type IncomingMessage } from "node:http";
import https from "node:https";
import { gunzipSync } from "node:zlib";
import { codeOf, RbacError } from "../base/errors";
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

export class ReplyTooLargeError extends RbacError {
  constructor() {
    super(`the reply is over ${MAX_REPLY_BYTES / 2 ** 20} MiB`);
  }
}

const direct = { http: new http.Agent({ keepAlive: true }), https: new https.Agent({ keepAlive: true }) };
const tunnels = new Map<string, ReturnType<typeof tunnelAgents>>();

async function agentFor(url: URL, proxy: ProxyServer | undefined) {
  const scheme = url.protocol === "https:" ? "https" : "http";
  if (!proxy) return direct[scheme];
  const key = `${proxy.origin} ${proxy.authorization}`;
  const agents = tunnels.get(key) ?? tunnelAgents(proxy, TUNNEL_MS);
  tunnels.set(key, agents);
  return (await agents)[scheme];
}

/**
 * Sends one request, once, and follows no redirect. It needs no HTTP library, because `Http` must decide about retries
 * and redirects itself.
 */
export async function exchange({ method, url, headers, body, timeoutMs, signal }: Outgoing): Promise<Incoming> {
  const proxy = proxyFor(url);
  const agent = await agentFor(url, proxy);
  signal?.throwIfAborted();
  const outgoing = (url.protocol === "https:" ? https : http).request(url, {
    method,
    agent,
    headers: {
      "user-agent": "pulumi-saas-rbac",
      "accept-encoding": "gzip",
      // Node leaves the length out of a DELETE, even if it has a body.
      ...(body !== undefined && { "content-length": Buffer.byteLength(body) }),
      ...headers,
    },
  });
  let stop: (error: Error) => void;
  // Node's own time-out and abort report nothing while the request still waits for a silent proxy.
  const timer = setTimeout(() => stop(Object.assign(new Error("timed out"), { code: "ETIMEDOUT" })), timeoutMs);
  const abort = () => stop(new Error("the lock was lost while the request was on its way"));
  signal?.addEventListener("abort", abort);
  try {
    return await new Promise<Incoming>((resolve, reject) => {
      stop = reject;
      outgoing.on("error", reject);
      outgoing.on("response", (reply) => void read(reply).then(resolve, reject));
      outgoing.end(body);
    });
  } catch (error) {
    outgoing.destroy();
    // A request is given its socket only once the tunnel is open.
    if (!proxy || outgoing.socket) throw error;
    signal?.throwIfAborted();
    throw tunnelError(error, proxy, url, Math.min(timeoutMs, TUNNEL_MS));
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener("abort", abort);
  }
}

async function read(reply: IncomingMessage): Promise<Incoming> {
  const { statusCode: status = 0, headers } = reply;
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of reply as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > MAX_REPLY_BYTES) throw new ReplyTooLargeError();
    chunks.push(chunk);
  }
  const bytes = Buffer.concat(chunks);
  const isCompressed = size > 0 && headers["content-encoding"]?.toLowerCase() === "gzip";
  return { status, headers, text: new TextDecoder().decode(isCompressed ? decompress(bytes) : bytes) };
}

function decompress(bytes: Buffer): Buffer {
  try {
    return gunzipSync(bytes, { maxOutputLength: MAX_REPLY_BYTES });
  } catch (error) {
    throw codeOf(error) === "ERR_BUFFER_TOO_LARGE" ? new ReplyTooLargeError() : error;
  }
}
