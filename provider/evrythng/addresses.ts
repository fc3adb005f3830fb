// The API has no way from an address to an operator, so operators are read one by one until it is found.
import { z } from "zod";
import { CachedRead, keyedMutex, listing, path, RefusedError, unlessRefused } from "../core";
import type { Evrythng } from "./client";

/** A plan that does not show its limit is taken to have the trial's. */
const TRIAL_CALLS = 5000;
const AT_ONCE = 8;
const REFUSALS = [400, 401, 403, 404, 405];
const INSTEAD =
  'Write "operator:<id>" instead: evrythng.getOperators lists the ids, and the dashboard shows whose each is.';

const operatorSchema = z.object({ email: z.string().optional().catch(undefined) });
const limitsSchema = z.array(z.object({ rateLimits: z.array(z.object({ hitsRemaining: z.number() })) }));

export class Addresses {
  /** By operator id, in lower case. `undefined` where the key may not read it. */
  readonly known = new Map<string, string | undefined>();
  private readonly withLock = keyedMutex();

  constructor(private readonly api: Evrythng) {}

  private readonly callsLeft = new CachedRead(async () => {
    const reply = limitsSchema.optional().catch(undefined);
    const read = this.api.http.call({ action: "read its rate limits", path: "/rateLimits", reply });
    const plans = await unlessRefused(read, ...REFUSALS);
    return Math.min(...(plans?.flatMap((plan) => plan.rateLimits.map((one) => one.hitsRemaining)) ?? [TRIAL_CALLS]));
  });

  /** Reads operators until it knows these addresses, or with none all, or all `among` some. A `RefusedError` says why it cannot. */
  scan(wanted?: string[], among?: string[]): Promise<void> {
    return this.withLock("", async () => {
      const self = (await this.api.caller.get()).actor.id;
      const operators = (await this.api.accesses.get()).map(({ operator }) => operator);
      const others = operators.filter((id) => id !== self && (among?.includes(id) ?? true));
      const missing = new Set(wanted);
      const read = async (ids: string[]) => {
        await Promise.all(ids.filter((id) => !this.known.has(id)).map((id) => this.read(id)));
        for (const id of ids) missing.delete(this.known.get(id) ?? "");
      };
      const isDone = () => wanted !== undefined && missing.size === 0;
      await read([...this.known.keys(), self]);
      if (isDone()) return;

      // It is not documented whether a key may read other operators. One may also have left just now.
      const sample = others.slice(0, 2);
      await read(sample);
      if (sample.length > 0 && !others.some((id) => this.known.get(id)))
        throw refusal("EVRYTHNG does not let this key read other operators, so it cannot tell their addresses.");
      const unread = others.filter((id) => !this.known.has(id));
      if (unread.length > 0 && !isDone()) await this.checkAllowance(unread.length);
      for (let at = 0; at < unread.length && !isDone(); at += AT_ONCE) await read(unread.slice(at, at + AT_ONCE));
    });
  }

  /** Set if a scan could not read the address of some operator. */
  unreadError(): RefusedError | undefined {
    const unread = [...this.known].flatMap(([id, email]) => (email === undefined ? `operator:${id}` : []));
    if (unread.length === 0) return undefined;
    return refusal(`EVRYTHNG does not show the address of ${listing(unread)}, which may be the one that you listed.`);
  }

  /** Half is left for the writes, and for whatever else the account does today. */
  private async checkAllowance(count: number): Promise<void> {
    const left = await this.callsLeft.get();
    if (count <= left / 2) return;
    throw refusal(
      `EVRYTHNG tells addresses one operator at a time, and reading ${count} would take more than half of the ${left} calls that are left today.`,
    );
  }

  private async read(id: string): Promise<void> {
    const read = this.api.http.call({
      action: `read operator ${id}`,
      path: path`/operators/${id}`,
      reply: operatorSchema,
    });
    this.known.set(id, (await unlessRefused(read, ...REFUSALS))?.email?.toLowerCase());
  }
}

function refusal(reason: string): RefusedError {
  return new RefusedError(`${reason}\n${INSTEAD}`, 403, reason);
}
