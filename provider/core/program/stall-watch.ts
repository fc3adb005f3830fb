const TICK_MS = 250;
/** This is long enough for a program's own slow promise, such as a request for a secret. */
const STALL_MS = 10_000;

interface Wait {
  /** At a stall, the `last` waits are given up only if there is no `first` wait. */
  order: "first" | "last";
  giveUp(): void;
}

/** Ends waits once a program has stalled: for some time, the engine has had nothing to do and no wait has ended. */
export class StallWatch {
  private readonly waits = new Set<Wait>();
  private timer?: NodeJS.Timeout;
  private idleMs = 0;

  constructor(private readonly isEngineBusy: () => boolean) {}

  /** Waits for all of the promises. After a stall, gives the keys of those that have not resolved. */
  async stuckAmong<Key>(promises: Map<Key, Promise<void>>, order: Wait["order"]): Promise<Key[]> {
    if (promises.size === 0) return [];
    const open = new Set(promises.keys());
    const wait: Wait = { order, giveUp: () => {} };
    this.waits.add(wait);
    // The timer also keeps the process alive. Without it, the process would exit with no message.
    this.timer ??= setInterval(() => this.tick(), TICK_MS);
    await new Promise<void>((resolve) => {
      wait.giveUp = resolve;
      for (const [key, promise] of promises)
        void promise.then(() => {
          this.idleMs = 0;
          open.delete(key);
          if (open.size === 0) resolve();
        });
    });
    this.waits.delete(wait);
    if (this.waits.size === 0) this.timer = void clearInterval(this.timer);
    return [...open];
  }

  private tick(): void {
    this.idleMs = this.isEngineBusy() ? 0 : this.idleMs + TICK_MS;
    if (this.idleMs < STALL_MS) return;
    this.idleMs = 0;
    const first = [...this.waits].filter(({ order }) => order === "first");
    for (const wait of first.length > 0 ? first : this.waits) wait.giveUp();
  }
}
