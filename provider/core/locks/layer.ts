import { userInfo } from "node:os";
import type { Lease } from "./lease";
import type { Pause } from "./waiting";

/** What each of the three locks is given. */
export interface Attempt {
  /** The key as 32 hex digits. */
  id: string;
  pause: Pause;
  /** Reports that the lock may have passed to someone else. */
  lose: (why: string) => void;
}

/** One of the three locks, while it is held. */
export interface HeldLock {
  readNote?(): Promise<Lease["note"]>;
  /** Calls `lose` if the lock is no longer held. */
  leaveNote?(text: string): Promise<void>;
  release(): Promise<void>;
}

/** Notes are kept far longer than any vendor's reads lag behind its writes. */
export const noteLifeMs = 24 * 60 * 60 * 1000;

/** The name that tells waiters who holds a lock. It is safe to use in a file name. */
export function userName(): string {
  try {
    return userInfo().username.replace(/\W/g, "_").slice(0, 32);
  } catch {
    // A container's user often has no name.
    return String(process.getuid?.());
  }
}
