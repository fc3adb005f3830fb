/** One read that all the callers of a run share. A failure is not remembered. */
export class CachedRead<T> {
  private latest?: Promise<T>;
  private queued?: Promise<T>;

  constructor(private readonly load: () => Promise<T>) {}

  /** With `fresh`, the result comes from a read that starts after this call; callers who wait together share it. */
  get(fresh = false): Promise<T> {
    if (this.latest === undefined) return this.start();
    if (!fresh) return this.latest;
    const next = () => {
      this.queued = undefined;
      return this.start();
    };
    return (this.queued ??= this.latest.then(next, next));
  }

  /** Replaces what later callers see. */
  set(value: T): void {
    this.latest = Promise.resolve(value);
  }

  /** Makes the next caller read again. */
  forget(): void {
    this.latest = undefined;
  }

  /** Applies one of our own writes to the cached result, if there is a cached result. */
  amend(change: (value: T) => T): void {
    if (this.latest) void this.remember(this.latest.then(change));
  }

  private start(): Promise<T> {
    return this.remember(this.load());
  }

  private remember(read: Promise<T>): Promise<T> {
    this.latest = read;
    read.catch(() => {
      if (this.latest === read) this.latest = undefined;
    });
    return read;
  }
}
