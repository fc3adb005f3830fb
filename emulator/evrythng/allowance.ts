const day = 86_400_000;

/** Counts calls against a plan's daily limit. A day starts with its first call, so that no test depends on midnight. */
export class Allowance {
  private hits = 0;
  private ends = 0;

  /** Counts one call, unless it is over the limit. A limit of 0 is none. */
  admit(limit: number): boolean {
    if (!isLimit(limit)) return true;
    const now = Date.now();
    if (now >= this.ends) [this.hits, this.ends] = [0, now + day];
    if (this.hits >= limit) return false;
    this.hits++;
    return true;
  }

  /** The answer to `GET /rateLimits`. */
  report(dailyLimit: number, actionsPerSecond: number): object[] {
    const rateLimits = [
      ...(isLimit(actionsPerSecond) ? [actionsLimit(actionsPerSecond)] : []),
      ...(isLimit(dailyLimit) ? [this.daily(dailyLimit)] : []),
    ];
    return rateLimits.length > 0 ? [{ name: "trial", rateLimits }] : [];
  }

  private daily(limit: number): object {
    return {
      url: { path: "/", depth: 1 },
      access: "crud",
      // The vendor's sample warns at 3,600 of 5,000.
      limit: { rate: "day", timeFrame: 1, warningMaxHits: Math.floor((limit * 3600) / 5000), blockingMaxHits: limit },
      hits: this.hits,
      hitsRemaining: limit - this.hits,
      reset: Math.ceil((this.ends - Date.now()) / 1000),
    };
  }
}

/** The emulator does not serve `/actions`, so this limit is never used up. */
function actionsLimit(limit: number): object {
  return {
    url: { path: "/actions", depth: 1 },
    access: "c",
    limit: { rate: "second", timeFrame: 1, warningMaxHits: limit, blockingMaxHits: limit },
    hits: 0,
    hitsRemaining: limit,
    reset: 1,
  };
}

function isLimit(limit: number): boolean {
  return limit > 0 && limit < Infinity;
}
