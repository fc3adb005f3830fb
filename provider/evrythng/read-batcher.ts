import { setTimeout as sleep } from "node:timers/promises";
import type { CachedRead } from "../core";

/** This is also the time that a caller has to start its writes after its read has ended. */
const POLL_MS = 20;
/** A write that hangs, or waits to be sent again, must not block the other bindings. */
const STALL_MS = 1000;
/** The engine starts bindings at slightly different times. A read waits for more of them, for up to half the time of a read. */
const MAX_QUIET_MS = 300;

/**
 * Every binding needs the whole account's list before its writes and after them, and each page counts against the
 * daily quota. So a fresh read waits for the writes in progress, and then serves every binding that has asked for it.
 */
export class ReadBatcher {
  private writes = 0;
  private lastProgress = 0;
  private lastArrival = 0;
  private quietMs = 0;
  private next?: Promise<void>;
  private reading?: Promise<unknown>;

  constructor(private readonly list: CachedRead<unknown>) {}

  async during(write: Promise<void>): Promise<void> {
    this.writes++;
    this.lastProgress = performance.now();
    try {
      await write;
    } finally {
      this.writes--;
      this.lastProgress = performance.now();
    }
  }

  /** Renews the list with a read that starts after this call. */
  async refresh(): Promise<void> {
    this.lastArrival = performance.now();
    await (this.next ??= this.readAfterWrites());
  }

  private isMoreComing(): boolean {
    const now = performance.now();
    return now - this.lastArrival < this.quietMs || (this.writes > 0 && now - this.lastProgress < STALL_MS);
  }

  private async readAfterWrites(): Promise<void> {
    await Promise.allSettled([this.reading]);
    do await sleep(POLL_MS);
    while (this.isMoreComing());
    this.next = undefined;
    const started = performance.now();
    await (this.reading = this.list.get(true));
    this.quietMs = Math.min((performance.now() - started) / 2, MAX_QUIET_MS);
  }
}
