const minute = 60_000;

/** Counts requests over a sliding minute, the strictest reading of "per minute". */
export class RateLimit {
  private times: number[] = [];

  /** Counts one request. If it is over the limit, says how many seconds to wait instead. A limit of 0 is none. */
  admit(perMinute: number): { waitSeconds: number; percentUsed: number } {
    if (perMinute === 0 || perMinute === Infinity) return { waitSeconds: 0, percentUsed: 0 };
    const now = Date.now();
    while ((this.times[0] ?? now) <= now - minute) this.times.shift();
    const blocking = this.times.at(-perMinute);
    if (blocking !== undefined) return { waitSeconds: Math.ceil((blocking + minute - now) / 1000), percentUsed: 100 };
    this.times.push(now);
    return { waitSeconds: 0, percentUsed: Math.round((100 * this.times.length) / perMinute) };
  }

  reset(): void {
    this.times = [];
  }
}
