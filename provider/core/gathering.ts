import { setTimeout as sleep } from "node:timers/promises";

/** The engine hands over its calls some tens of milliseconds apart; a batch closes after this much silence. */
const QUIET_MS = 150;
const MAX_GATHER_MS = 2000;

/** A queue whose reader waits briefly while more keeps arriving. */
export class Gathering<Item> {
  private readonly items: Item[] = [];
  private lastArrival = 0;

  get size(): number {
    return this.items.length;
  }

  add(item: Item): void {
    this.items.push(item);
    this.lastArrival = Date.now();
  }

  async lull(): Promise<void> {
    const deadline = Date.now() + MAX_GATHER_MS;
    const left = () => Math.min(this.lastArrival + QUIET_MS, deadline) - Date.now();
    while (left() > 0) await sleep(left());
  }

  take(): Item[] {
    return this.items.splice(0);
  }
}
