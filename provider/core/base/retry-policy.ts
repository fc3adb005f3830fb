import { setTimeout as sleep } from "node:timers/promises";

/** How long we wait for a vendor: between tries, and for its reads to show a write. */
export class RetryPolicy {
  constructor(
    /** How far reads may lag behind writes. */
    readonly lagMs: number,
    private readonly firstPauseMs = 250,
  ) {}

  /**
   * The pause doubles with each attempt, up to a limit. The jitter keeps runs that failed together from retrying
   * together.
   */
  backoffMs(attempt: number): number {
    return this.firstPauseMs * Math.min(2 ** (attempt - 1), 120) * (0.5 + Math.random() / 2);
  }

  async backOff(attempt: number): Promise<void> {
    await sleep(this.backoffMs(attempt));
  }

  /** Reads until `settled` accepts the result or the time is up, and returns the last result either way. */
  async until<T>(read: () => Promise<T>, settled: (result: T) => boolean, forMs = this.lagMs): Promise<T> {
    const deadline = Date.now() + forMs;
    const longestPauseMs = Math.max(forMs, this.lagMs) / 8;
    for (let attempt = 1; ; attempt++) {
      const last = Date.now() >= deadline;
      const result = await read();
      if (last || settled(result)) return result;
      await sleep(Math.min(this.backoffMs(attempt), longestPauseMs, Math.max(0, deadline - Date.now())));
    }
  }
}
