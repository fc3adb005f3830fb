/** How long finished writes wait when no other write finishes, since one may be stuck behind a lock or a retry. */
const MAX_IDLE_MS = 2000;

/** A list at the vendor that shows many documents, such as every user with their roles. */
export interface RemoteList<Doc> {
  /** How many requests one pass over the list takes. `Infinity` if that is unknown. */
  cost(): number;
  /** Makes a new pass, and returns the documents with these keys that the list shows. */
  read(keys: ReadonlySet<string>): Promise<Map<string, Doc>>;
}

/**
 * Reads back the writes to many documents with one pass over a list, when that takes fewer requests than reading
 * each document. A finished write waits for those that are still on their way, and keeps its lock meanwhile.
 */
export class ListReadBack<Doc> {
  /** The keys of the documents that are about to be written. */
  private readonly expected = new Set<string>();
  private waiting = new Map<string, (doc: Doc | undefined) => void>();
  private idle?: NodeJS.Timeout;

  constructor(private readonly list: RemoteList<Doc>) {}

  /** Announces a write that is worth waiting for. Call the result when its batch is over, written or not. */
  expect(key: string): () => void {
    this.expected.add(key);
    return () => {
      if (this.expected.delete(key)) this.schedule();
    };
  }

  /**
   * Returns the copy from a pass that starts after this call. `undefined` means that the caller must read the document
   * itself.
   */
  read(key: string): Promise<Doc | undefined> {
    return new Promise((resolve) => {
      this.expected.delete(key);
      this.waiting.set(key, resolve);
      this.schedule();
    });
  }

  private schedule(): void {
    clearTimeout(this.idle);
    if (this.waiting.size === 0) return;
    const isWorthWaiting = this.expected.size > 0 && this.waiting.size + this.expected.size > this.list.cost();
    if (isWorthWaiting) this.idle = setTimeout(() => void this.answerWaiting(), MAX_IDLE_MS);
    else void this.answerWaiting();
  }

  private async answerWaiting(): Promise<void> {
    const { waiting, list } = this;
    this.waiting = new Map();
    // A pass that fails says nothing about any write. If the vendor is down, each document's own read reports that.
    const shown =
      waiting.size > list.cost() ? await list.read(new Set(waiting.keys())).catch(() => undefined) : undefined;
    for (const [key, resolve] of waiting) resolve(shown?.get(key));
  }
}
