import { Agent as HttpAgent, type IncomingHttpHeaders } from "node:http";
import { Agent as HttpsAgent } from "node:https";
import { RbacError } from "../errors";
import { perKey } from "../shared-read";

/** The most that one reply may hold, after decompression. */
export const MAX_REPLY_BYTES = 32 * 1024 * 1024;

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

const agentsFor = perKey(async (proxy) => {
  const options = { keepAlive: true };
  if (!proxy) return { http: new HttpAgent(options), https: new HttpsAgent(options) };
  if (!URL.canParse(proxy)) throw new RbacError("HTTPS_PROXY or HTTP_PROXY is not a URL");
  const { HttpProxyAgent, HttpsProxyAgent } = await import("hpagent");
  return { http: new HttpProxyAgent({ ...options, proxy }), https: new HttpsProxyAgent({ ...options, proxy }) };
});

/** Sends one request, once, and follows no redirect. */
export async function exchange({ method, url, headers, body, timeoutMs, signal }: Outgoing): Promise<Incoming> {
  // Loaded here because a program that only declares resources never sends anything.
  const [{ default: got }, { getProxyForUrl }] = await Promise.all([import("got"), import("proxy-from-env")]);
  const stream = got.stream(url, {
    method,
    headers: { "user-agent": "pulumi-saas-rbac", ...headers },
    body,
    signal,
    agent: await agentsFor(getProxyForUrl(url.href)),
    followRedirect: false,
    throwHttpErrors: false,
    retry: { limit: 0 },
    timeout: { request: timeoutMs },
  });
  if (body === undefined && method !== "GET") stream.end();
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > MAX_REPLY_BYTES) throw new ReplyTooLargeError(`the reply is over ${MAX_REPLY_BYTES / 2 ** 20} MiB`);
    chunks.push(chunk);
  }
  const { statusCode: status = 0, headers: replyHeaders = {} } = stream.response ?? {};
  return { status, headers: replyHeaders, text: new TextDecoder().decode(Buffer.concat(chunks)) };
}
