import type { IncomingHttpHeaders } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";

export interface Limits {
  /** Requests in flight at once. Default: 8. */
  concurrency?: number;
  perMinute?: number;
}

type Job = () => Promise<void>;
type Gate = (job: Job) => Promise<void>;

/** Holds requests back: below the vendor's limits, and all together while it asks us to wait. */
export class Pace {
  private gate?: Promise<Gate>;
  private pausedUntil = 0;
  private readonly waiting = { urgent: [] as Job[], other: [] as Job[] };

  constructor(private readonly limits: Limits) {}

  pause(ms: number): void {
    this.pausedUntil = Math.max(this.pausedUntil, Date.now() + ms);
  }

  async unpaused(): Promise<void> {
    while (Date.now() < this.pausedUntil) await sleep(this.pausedUntil - Date.now());
  }

  /** An `urgent` request takes the next free turn, ahead of those that came before it. */
  async run<T>(send: () => Promise<T>, urgent = false): Promise<T> {
    const gate = await (this.gate ??= this.openGate());
    return new Promise((resolve, reject) => {
      this.waiting[urgent ? "urgent" : "other"].push(() => send().then(resolve, reject));
      void gate(async () => (this.waiting.urgent.shift() ?? this.waiting.other.shift())?.());
    });
  }

  private async openGate(): Promise<Gate> {
    const [{ default: pLimit }, { default: pThrottle }] = await Promise.all([import("p-limit"), import("p-throttle")]);
    const { concurrency = 8, perMinute } = this.limits;
    const inFlight = pLimit(concurrency);
    // The extra second covers requests that reach the vendor closer together than they left.
    const turn = perMinute
      ? pThrottle({ limit: perMinute, interval: 61_000, strict: true })(() => Promise.resolve())
      : undefined;
    return (job) =>
      inFlight(async () => {
        await this.unpaused();
        await turn?.();
        // The wait for a turn can be long enough for the vendor to have asked for another pause.
        await this.unpaused();
        await job();
      });
  }
}

/** The wait that a reply asks for, in either spelling, as seconds or as a date. */
export function requestedWaitMs(headers: IncomingHttpHeaders): number | undefined {
  const hint = headers["retry-after"] ?? headers.retryafter;
  if (typeof hint !== "string" || hint.trim() === "") return undefined;
  // A date is by the vendor's clock, which may differ from ours.
  const now = Date.parse(headers.date ?? "") || Date.now();
  const ms = Number.isNaN(Number(hint)) ? Date.parse(hint) - now : Number(hint) * 1000;
  return Number.isNaN(ms) ? undefined : Math.max(0, ms);
}
