import { STATUS_CODES } from "node:http";
import { isLoopback } from "../base/addresses";
import { codeOf, messageOf, RbacError } from "../base/errors";
import { certificateAdvice, certificateFault } from "./certificates";
import { bareHost, bypassesProxy } from "./no-proxy";
import { networkReason } from "./reason";

export interface ProxyServer {
  /** The variable that names it. */
  variable: string;
  /** The proxy's origin. It has no user name or password, so it is safe to show. */
  origin: string;
  authorization?: string;
}

/** The proxy stopped the request, so the vendor saw nothing of it. */
export class ProxyError extends RbacError {
  constructor(
    reason: string,
    readonly advice: string,
    /** The proxy works, but cannot reach the vendor for now. */
    readonly transient = false,
  ) {
    super(reason);
  }
}

type Environment = Record<string, string | undefined>;

function firstSet(env: Environment, ...names: string[]): { variable: string; value: string } | undefined {
  return names
    .flatMap((name) => [name, name.toUpperCase()])
    .map((variable) => ({ variable, value: env[variable]?.trim() ?? "" }))
    .find(({ value }) => value !== "");
}

function parseProxy(variable: string, value: string, target: URL): ProxyServer {
  const url = URL.parse(/^[a-z][a-z\d+.-]*:\/\//i.test(value) ? value : `http://${value}`);
  // An `@` after the host means that a `/`, `?` or `#` cut the password short, and its start would be shown as a port.
  if (!url?.host || (url.pathname + url.search + url.hash).includes("@")) {
    throw new ProxyError(
      `the proxy in ${variable} is not a URL`,
      "Write it as http://user:password@host:port, with special characters percent-encoded.",
    );
  }
  const proxy = { variable, origin: `${url.protocol}//${url.host}` };
  if (url.protocol !== "http:" && url.protocol !== "https:") {
    throw new ProxyError(
      `${nameOf(proxy)} is not an http or https proxy`,
      `Set ${target.protocol.slice(0, -1)}_proxy to one that is, or add ${target.hostname} to NO_PROXY.`,
    );
  }
  if (!url.username && !url.password) return proxy;
  try {
    const credentials = Buffer.from(decodeURIComponent(`${url.username}:${url.password}`));
    return { ...proxy, authorization: `Basic ${credentials.toString("base64")}` };
  } catch {
    throw new ProxyError(`${nameOf(proxy)} has a bare % in its user name or password`, "Write each % as %25.");
  }
}

function nameOf({ origin, variable }: ProxyServer): string {
  return `the proxy ${origin} (${variable})`;
}

/** The proxy that the environment names for a URL. */
export function proxyFor(url: URL, env: Environment = process.env): ProxyServer | undefined {
  // Loopback is never proxied. The proxy may be on another machine, and plain http would send the credential there
  // unencrypted.
  if (isLoopback(url.hostname) || bypassesProxy(url, firstSet(env, "no_proxy")?.value ?? "")) return undefined;
  const found = firstSet(env, `${url.protocol.slice(0, -1)}_proxy`, "all_proxy");
  return found && parseProxy(found.variable, found.value, url);
}

/** Agents that reach every host through a tunnel. */
export async function tunnelAgents({ origin, authorization }: ProxyServer, timeoutMs: number) {
  const { HttpProxyAgent, HttpsProxyAgent } = await import("hpagent");
  const options = {
    keepAlive: true,
    proxy: origin,
    timeout: timeoutMs,
    proxyRequestOptions: {
      // Without this, the agent tries to resolve an IPv6 address as a host name.
      hostname: bareHost(new URL(origin).hostname),
      headers: authorization ? { "proxy-authorization": authorization } : undefined,
    },
  };
  return { http: new HttpProxyAgent(options), https: new HttpsProxyAgent(options) };
}

/** Describes why the tunnel to `target` did not open. */
export function tunnelError(error: unknown, proxy: ProxyServer, target: URL, timeoutMs: number): ProxyError {
  const name = nameOf(proxy);
  const bypass = `add ${target.hostname} to NO_PROXY`;
  // The agent reports a refusal and its own time-out only in the error's text.
  const status = /^Bad response: (\d+)/.exec(messageOf(error))?.[1];
  const cause = messageOf(error) === "Proxy timeout" ? { code: "ETIMEDOUT" } : error;
  if (status === "407") {
    return new ProxyError(
      `${name} ${proxy.authorization ? "refused the" : "asks for a"} user name and password (407)`,
      `Give them in ${proxy.variable} as user:password@host:port, percent-encoded. Only Basic authentication is supported.`,
    );
  }
  if (status) {
    return new ProxyError(
      `${name} did not connect to ${target.host}: ${STATUS_CODES[status] ?? "no reason given"} (${status})`,
      `Check that the proxy may and can reach that host, or ${bypass}.`,
      Number(status) >= 500,
    );
  }
  const fault = certificateFault(error);
  if (fault)
    return new ProxyError(`the certificate of ${name} was refused: ${messageOf(error)}`, certificateAdvice[fault]);
  if (/^(EPROTO$|ERR_SSL_|HPE_)/.test(codeOf(error) ?? "")) {
    return new ProxyError(
      `${name} does not answer as an ${proxy.origin.split(":")[0]} proxy`,
      `Check the scheme and port in ${proxy.variable}. Most proxies take http://, even for https requests.`,
    );
  }
  return new ProxyError(
    `${name} cannot be reached: ${networkReason(cause, new URL(proxy.origin), timeoutMs)}`,
    `Check the proxy and ${proxy.variable}, or ${bypass}.`,
  );
}
