import { randomUUID } from "node:crypto";
import { hostname } from "node:os";
import type { Client, QueryResultRow } from "pg";
import { codeOf, messageOf } from "../base/errors";
import { userName } from "./layer";
import { tlsAdvice, withFullVerification } from "./postgres-tls";
import type { LockServer } from "./postgres-url";

const answerMs = 10_000;
const heartbeatMs = 2_000;

// The server frees the locks of a machine that vanished after about 25 s, well after a live holder has noticed.
const configure = `
  SELECT set_config(name, value, false) FROM (VALUES
    ('saas_rbac.session', $1), ('application_name', $2),
    ('tcp_keepalives_idle', '10'), ('tcp_keepalives_interval', '5'), ('tcp_keepalives_count', '3')
  ) AS settings (name, value)`;

/**
 * One connection that holds the locks of every key. That is safe because no statement on it waits for one of our locks.
 */
export class LockConnection {
  /** Why the connection, and every lock on it, is gone. */
  lost: string | undefined;
  private readonly token = randomUUID();
  private readonly watchers = new Set<(why: string) => void>();
  private heartbeat: NodeJS.Timeout | undefined;
  private last: Promise<unknown> = Promise.resolve();

  private constructor(
    private readonly client: Client,
    readonly server: LockServer,
  ) {
    client.on("error", (error) => this.close(this.reason(error)));
    client.on("end", () => this.close("the server closed it"));
  }

  static async open(server: LockServer, timeoutMs: number): Promise<LockConnection> {
    const { Client } = await import("pg");
    let connection: LockConnection | undefined;
    try {
      const connectionTimeoutMillis = Math.min(Math.max(timeoutMs, heartbeatMs), answerMs);
      const client = new Client({ connectionString: withFullVerification(server.url), connectionTimeoutMillis });
      connection = new LockConnection(client, server);
      await client.connect();
      // From here on, only the timer of a running statement keeps the process alive.
      (client as Client & { unref(): void }).unref();
      await connection.query(configure, [
        connection.token,
        `process ${process.pid} of user ${userName()} on ${hostname()}`,
      ]);
      return connection;
    } catch (error) {
      connection?.close("it could not be set up");
      const advice = tlsAdvice(error) ?? "Check the server and `saas-rbac:lockUrl`";
      // eslint-disable-next-line preserve-caught-error -- the driver's error may hold the password
      throw new Error(
        `${server.name} cannot be reached (${reasonOf(error, server)}). ${advice}; nothing is written without this lock.`,
      );
    }
  }

  get user(): string {
    return this.server.redact(this.client.escapeIdentifier(this.client.user ?? ""));
  }

  reason(error: unknown): string {
    return reasonOf(error, this.server);
  }

  /** Statements run one at a time. One that gets no answer ends the session. */
  query<Row extends QueryResultRow>(sql: string, values?: unknown[]): Promise<Row[]> {
    const result = this.last.then(async () => {
      if (this.lost) throw new Error(this.lost);
      const timer = setTimeout(() => this.close(`no answer in ${answerMs / 1000} s`), answerMs);
      try {
        return (await this.client.query<Row>(sql, values)).rows;
      } catch (error) {
        // The server sends its final error before the socket closes.
        if (/^(08|57P)/.test(codeOf(error) ?? "")) this.close(this.reason(error));
        throw error;
      } finally {
        clearTimeout(timer);
      }
    });
    this.last = result.catch(() => {});
    return result;
  }

  /**
   * Checks that the session has not changed. A pooler in transaction mode moves clients between sessions, and advisory
   * locks then do not work.
   */
  async confirm(): Promise<void> {
    const [row] = await this.query<{ token: string }>("SELECT current_setting('saas_rbac.session', true) AS token");
    if (row?.token === this.token) return;
    this.close("its session changed; connect directly, or through a pooler in session mode");
    throw new Error(this.lost);
  }

  /** Calls `onLoss` if the connection breaks or falls silent, until the returned function is called. */
  watch(onLoss: (why: string) => void): () => void {
    if (this.lost) onLoss(this.lost);
    else this.heartbeat ??= setInterval(() => void this.confirm().catch(() => {}), heartbeatMs).unref();
    this.watchers.add(onLoss);
    return () => {
      this.watchers.delete(onLoss);
      if (this.watchers.size > 0) return;
      clearInterval(this.heartbeat);
      this.heartbeat = undefined;
    };
  }

  close(why: string): void {
    if (this.lost) return;
    this.lost = why;
    clearInterval(this.heartbeat);
    for (const onLoss of this.watchers) onLoss(why);
    this.client.connection.stream.destroy();
  }
}

function reasonOf(error: unknown, server: LockServer): string {
  // A refusal at several addresses has a code but no message.
  return server.redact(messageOf(error) || (codeOf(error) ?? "no reason given"));
}
