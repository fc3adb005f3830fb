import { RbacError } from "../base/errors";
import type { LockOptions } from "./lease";

const firstNoticeMs = 2_000;
const nextNoticeMs = 30_000;

/**
 * Waits until `wake` or, without one, until it is time to try again. Rejects once the time-out has passed.
 * `holder` is asked only when there is something to say.
 */
export type Pause = (holder: () => string | Promise<string>, wake?: Promise<void>) => Promise<void>;

/** One clock for all three locks, so that together they keep to the time-out. */
export function startWaiting(label: string, options: LockOptions): Pause {
  const started = performance.now();
  let noticeAt = firstNoticeMs;
  return async (holder, wake) => {
    const waited = performance.now() - started;
    if (waited >= options.timeoutMs) {
      throw new RbacError(
        `Gave up after ${options.timeoutMs / 1000} s waiting for the lock on ${label}, held by ${await holder()}. ` +
          "Run the command again when that has finished, or raise `saas-rbac:lockTimeout` (seconds).",
      );
    }
    if (waited >= noticeAt) {
      noticeAt = waited + nextNoticeMs;
      options.notify(`Waiting for the lock on ${label}, held by ${await holder()}.`);
    }
    // Jitter keeps waiters out of step, and a long wait must not give a newcomer better odds.
    const delay = wake ? noticeAt - waited : 15 + Math.random() * 30;
    await new Promise<void>((resolve) => {
      const timer = setTimeout(resolve, Math.min(delay, options.timeoutMs - waited));
      void wake?.then(() => {
        clearTimeout(timer);
        resolve();
      });
    });
  };
}
