/** A lock that is held now. */
export interface Lease {
  /** This signal is aborted, with an `RbacError` as its reason, as soon as the lock may have passed to someone else. */
  readonly signal: AbortSignal;
  /** The note that the last holder left, and its age by a clock that all holders share. */
  readonly note: { text: string; ageMs: number } | undefined;
  /**
   * Leaves a note for the next holder. The note survives if this process is killed. The call rejects unless the lock is
   * still held, so it is also the last check before a write.
   */
  leave(text: string): Promise<void>;
  /** Releases the lock. It never rejects. */
  release(): Promise<void>;
}

export interface LockRequest {
  /** Names the remote document. */
  key: string;
  /** The document in the user's words, such as `the role manifest of mParticle organisation 1`. */
  label: string;
}

export type Lock = (request: LockRequest) => Promise<Lease>;

export interface LockOptions {
  /** A PostgreSQL URL. */
  url?: string;
  /** The folder of the file locks. */
  folder?: string;
  timeoutMs: number;
  /** Tells the user what is being waited for. */
  notify(message: string): void;
}
