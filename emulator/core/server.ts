import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { text as textOf } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { type Fault, Faults } from "./faults";
import type { SharedOptions } from "./options";
import { parseBody, type RecordedRequest } from "./requests";
import type { Service } from "./service";

interface Reply {
  status: number;
  headers: Record<string, string>;
  text: string;
}

/** The loopback server: records each request, hands it to its vendor, and applies latency and faults. */
export class Server {
  requests: RecordedRequest[] = [];
  readonly faults = new Faults();
  readonly writeListeners = new Set<(request: RecordedRequest) => void>();
  private readonly hookFailures: unknown[] = [];
  private readonly http = createServer();

  constructor(
    private readonly services: Map<string, Service>,
    private readonly options: SharedOptions,
  ) {
    this.http.on("request", (incoming: IncomingMessage, outgoing: ServerResponse) => {
      this.serve(incoming, outgoing).catch((error: unknown) => {
        if (outgoing.headersSent) outgoing.destroy();
        else send(outgoing, madeReply({ status: 500, body: { message: `The emulator failed: ${String(error)}` } }));
      });
    });
    // Closing an idle connection just as a client reuses it would be a fault that nobody injected.
    this.http.keepAliveTimeout = 0;
  }

  async listen(port: number): Promise<string> {
    await once(this.http.listen(port, "127.0.0.1"), "listening");
    return `http://127.0.0.1:${(this.http.address() as AddressInfo).port}`;
  }

  async close(): Promise<void> {
    const closed = new Promise((resolve) => this.http.close(resolve));
    this.http.closeAllConnections();
    await closed;
    // An assertion that failed inside a hook has no other way to reach its test.
    if (this.hookFailures.length > 0) throw this.hookFailures.splice(0)[0];
  }

  private async serve(incoming: IncomingMessage, outgoing: ServerResponse): Promise<void> {
    const { method = "GET", url: target = "/" } = incoming;
    // A proxy passes the whole URL on.
    const url = new URL(target.startsWith("/") ? `http://${incoming.headers.host ?? "127.0.0.1"}${target}` : target);
    const vendor = url.pathname.split("/")[1] ?? "";
    const service = this.services.get(vendor);
    const text = await textOf(incoming);
    if (!service) {
      const message = `The path must start with one of: /${[...this.services.keys()].join(", /")}`;
      return send(outgoing, madeReply({ status: 404, body: { message } }));
    }

    const headers = Object.fromEntries(Object.entries(incoming.headers).map(([name, value]) => [name, String(value)]));
    const request: RecordedRequest = {
      vendor,
      method,
      path: url.pathname.slice(vendor.length + 1) || "/",
      query: Object.fromEntries(url.searchParams),
      headers,
      body: parseBody(text, headers["content-type"]),
      status: 0,
      write: false,
    };
    request.write = service.isWrite(request);
    this.requests.push(request);
    const fault = await this.hook(() => this.faults.take(request));

    await this.travel();
    const reply = await this.carryOut(fault, async () => {
      const response = await service.answer(request, text, url);
      if (request.write && response.ok) {
        for (const listener of this.writeListeners) void this.hook(() => listener(request));
      }
      return { status: response.status, headers: Object.fromEntries(response.headers), text: await response.text() };
    });
    await this.travel();

    if (fault && "hang" in fault) return;
    if (fault && "drop" in fault) return void outgoing.destroy();
    request.status = reply.status;
    if (this.options.recordReplies) request.reply = reply.text;
    if (fault && "truncate" in fault) sendHalf(outgoing, reply);
    else send(outgoing, reply);
  }

  private async carryOut(fault: Fault | undefined, answer: () => Promise<Reply>): Promise<Reply> {
    if (!fault) return answer();
    if ("run" in fault) {
      const early = fault.applied ? await answer() : undefined;
      await this.hook(fault.run);
      return early ?? answer();
    }
    const real = fault.applied ? await answer() : undefined;
    if ("status" in fault) return madeReply(fault);
    return real ?? madeReply({ status: 200, body: { message: "This reply never arrives whole" } });
  }

  private async hook<Result>(run: () => Result | Promise<Result>): Promise<Result | undefined> {
    try {
      return await run();
    } catch (error) {
      this.hookFailures.push(error);
      return undefined;
    }
  }

  private async travel(): Promise<void> {
    if (this.options.latencyMs > 0) await sleep(this.options.latencyMs / 2, undefined, { ref: false });
  }
}

function madeReply({ status, body = "", headers = {} }: Extract<Fault, { status: number }>): Reply {
  const text = typeof body === "string" ? body : JSON.stringify(body);
  const type = typeof body !== "string" ? "application/json" : text.startsWith("<") ? "text/html" : "text/plain";
  return { status, text, headers: { "content-type": type, ...Object.fromEntries(new Headers(headers)) } };
}

function send(outgoing: ServerResponse, { status, headers, text }: Reply): void {
  const length = status === 204 ? {} : { "content-length": Buffer.byteLength(text) };
  outgoing.writeHead(status, { ...length, ...headers }).end(text);
}

function sendHalf(outgoing: ServerResponse, { status, headers, text }: Reply): void {
  const bytes = Buffer.from(text);
  // With no body to cut, the head alone would be a whole reply.
  if (bytes.length === 0) return void outgoing.destroy();
  outgoing.writeHead(status, { ...headers, "content-length": bytes.length });
  outgoing.write(bytes.subarray(0, bytes.length >> 1), () => outgoing.destroy());
}
