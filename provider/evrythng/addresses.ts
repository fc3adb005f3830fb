// The API cannot look an operator up by address. So operators are read one by one until the address is found.
import { CachedRead, type Http, keyedMutex, listing, path, RefusedError, unlessRefused } from "../core";
import { operatorSchema, rateLimitsSchema, type WireRateLimit } from "./wire";

/** An account that does not show its limits is assumed to have those of the trial plan. */
const TRIAL_CALLS = 5000;
const AT_ONCE = 8;
const REFUSALS = [400, 401, 403, 404, 405];
const USE_IDS =
  'Write "operator:<id>" instead. evrythng.getOperators lists the ids, and the dashboard shows who each one belongs to.';

/** What a scan needs to know of the account. */
export interface OperatorIds {
  /** The operator whose key is in use. */
  own(): Promise<string>;
  all(): Promise<string[]>;
}

/** A limit for each second, minute or hour only slows a scan down, and a limit on another path does not affect it. */
function limitsScan({ url, access, limit }: WireRateLimit): boolean {
  const prefix = (url?.path ?? "/").replace(/\/$/, "");
  const isShortTerm = /^(second|minute|hour)/i.test(limit?.rate ?? "day");
  return !isShortTerm && "/operators/".startsWith(`${prefix}/`) && (access ?? "r").includes("r");
}

export class Addresses {
  /** The addresses in lower case, by operator id. `undefined` means that the key may not read that operator. */
  readonly known = new Map<string, string | undefined>();
  private readonly withLock = keyedMutex();

  constructor(
    private readonly http: Http,
    private readonly operatorIds: OperatorIds,
  ) {}

  private readonly callsLeft = new CachedRead(async () => {
    const reply = rateLimitsSchema.optional().catch(undefined);
    const read = this.http.call({ action: "read its rate limits", path: "/rateLimits", reply });
    const limits = (await unlessRefused(read, ...REFUSALS))?.flatMap((plan) => plan.rateLimits);
    return limits ? Math.min(...limits.filter(limitsScan).map(({ hitsRemaining }) => hitsRemaining)) : TRIAL_CALLS;
  });

  /**
   * Reads operators until it has found the `wanted` addresses. Without `wanted`, it reads all of them, or only those
   * whose ids are in `among`. If it cannot, it throws a `RefusedError` that says why.
   */
  scan(wanted?: string[], among?: string[]): Promise<void> {
    return this.withLock("", async () => {
      const self = await this.operatorIds.own();
      const others = (await this.operatorIds.all()).filter((id) => id !== self && (among?.includes(id) ?? true));
      const missing = new Set(wanted);
      const read = async (ids: string[]) => {
        await Promise.all(ids.filter((id) => !this.known.has(id)).map((id) => this.read(id)));
        for (const id of ids) missing.delete(this.known.get(id) ?? "");
      };
      const isDone = () => wanted !== undefined && missing.size === 0;
      await read([...this.known.keys(), self]);
      if (isDone()) return;

      // The vendor does not document whether a key may read other operators. Two are tried, in case one has just left.
      const sample = others.slice(0, 2);
      await read(sample);
      if (sample.length > 0 && !others.some((id) => this.known.get(id)))
        throw refusal("EVRYTHNG does not let this key read other operators, so their addresses are unknown.");
      const unread = others.filter((id) => !this.known.has(id));
      if (unread.length > 0 && !isDone()) await this.checkQuota(unread.length);
      for (let at = 0; at < unread.length && !isDone(); at += AT_ONCE) await read(unread.slice(at, at + AT_ONCE));
    });
  }

  /** An error if a scan could not read the address of some operator. */
  unreadError(): RefusedError | undefined {
    const unread = [...this.known].flatMap(([id, email]) => (email === undefined ? `operator:${id}` : []));
    if (unread.length === 0) return undefined;
    return refusal(`EVRYTHNG does not show the address of ${listing(unread)}, which may be the one that you listed.`);
  }

  /** Leaves half of the quota for the writes, and for whatever else the account does today. */
  private async checkQuota(count: number): Promise<void> {
    const left = await this.callsLeft.get();
    if (count <= left / 2) return;
    throw refusal(
      `EVRYTHNG needs one call for each operator's address. Reading ${count} would take more than half of the ${left} calls that are left today.`,
    );
  }

  private async read(id: string): Promise<void> {
    const read = this.http.call({ action: `read operator ${id}`, path: path`/operators/${id}`, reply: operatorSchema });
    this.known.set(id, (await unlessRefused(read, ...REFUSALS))?.email?.toLowerCase());
  }
}

function refusal(reason: string): RefusedError {
  return new RefusedError(`${reason}\n${USE_IDS}`, 403, reason);
}
