/** The engine's calls arrive some tens of milliseconds apart. A batch closes when no call has arrived for this long. */
const QUIET_MS = 150;
/**
 * The wait is longer when more calls are likely, so that a short pause of a busy engine does not cost another round of
 * requests.
 */
const STREAM_QUIET_MS = 300;
const MAX_GATHER_MS = 2000;

/** A queue whose reader waits briefly while items keep arriving. */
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

  /** Waits for the batch to close. The wait ends early once the queue has `enough` items. */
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
