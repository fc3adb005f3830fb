/** The engine hands over its calls some tens of milliseconds apart; a batch closes after this much silence. */
const QUIET_MS = 150;
/** Where more is likely to come, a pause of a busy engine should not cost another round of requests. */
const STREAM_QUIET_MS = 300;
const MAX_GATHER_MS = 2000;

/** A queue whose reader waits briefly while more keeps arriving. */
export class BatchQueue<Item> {
  private readonly items: Item[] = [];
  private lastArrival = 0;
  private wake?: () => void;

  get size(): number {
    return this.items.length;
  }

  add(item: Item): void {
    this.items.push(item);
    this.lastArrival = Date.now();
    this.wake?.();
  }

  /** Ends early once `enough` items are there. */
  async waitForBatch(enough = Infinity): Promise<void> {
    const deadline = Date.now() + MAX_GATHER_MS;
    const quietMs = () => (this.size > 1 || enough < Infinity ? STREAM_QUIET_MS : QUIET_MS);
    const left = () => Math.min(this.lastArrival + quietMs(), deadline) - Date.now();
    while (left() > 0 && this.size < enough) {
      let timer: NodeJS.Timeout | undefined;
      await new Promise<void>((resolve) => (timer = setTimeout((this.wake = resolve), left())));
      clearTimeout(timer);
    }
  }

  take(): Item[] {
    return this.items.splice(0);
  }
}
