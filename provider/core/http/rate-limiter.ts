import type { IncomingHttpHeaders } from "node:http";

import { loadQueue } from "../base/keyed-mutex";
import { parseTime } from "../base/time";

export const MAX_WAIT_MS = 10 * 60_000;

export interface Limits {
  /** The most requests to send at once. Default: 8. */
  concurrency?: number;
  perMinute?: number;
}

/** Delays requests, to stay below the vendor's limits. It pauses all requests while the vendor asks us to wait. */
export class RateLimiter {
  private queue?: InstanceType<Awaited<ReturnType<typeof loadQueue>>>;
  private pausedUntil = 0;
  private timer?: NodeJS.Timeout;

  constructor(private readonly limits: Limits) {}

  pause(wantedMs: number): void {
    const ms = Math.min(wantedMs, MAX_WAIT_MS);
    if (ms <= 0 || Date.now() + ms <= this.pausedUntil) return;
    this.pausedUntil = Date.now() + ms;
    this.queue?.pause();
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.queue?.start(), ms);
    // A pause must not keep the process alive if no request is waiting.
    if (!this.queue?.size) this.timer.unref();
  }

  /** An `urgent` request takes the next free turn, ahead of those that came before it. */
  async run<T>(send: () => Promise<T>, urgent = false): Promise<T> {
    const { concurrency = 8, perMinute = Infinity } = this.limits;
    // The extra second covers requests that reach the vendor closer together than they left.
    const rate = perMinute < Infinity && { intervalCap: perMinute, interval: 61_000, strict: true };
    const Queue = await loadQueue();
    this.timer?.ref();
    return (this.queue ??= new Queue({ concurrency, ...rate })).add(send, { priority: Number(urgent) });
  }
}

/** The wait that a reply asks for. The header has two spellings, and may give seconds or a date. */
export function requestedWaitMs(headers: IncomingHttpHeaders): number | undefined {
  const hint = headers["retry-after"] ?? headers.retryafter;
  if (typeof hint !== "string" || hint.trim() === "") return undefined;
  // A date follows the vendor's clock, which may differ from ours.
  const now = parseTime(headers.date ?? "") || Date.now();
  const ms = Number.isNaN(Number(hint)) ? parseTime(hint) - now : Number(hint) * 1000;
  return Number.isNaN(ms) ? undefined : Math.max(0, ms);
}
