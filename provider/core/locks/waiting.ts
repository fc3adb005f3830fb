import { RbacError } from "../base/errors";
import type { LockOptions } from "./lease";

const firstNoticeMs = 2_000;
const nextNoticeMs = 30_000;

/**
 * Waits until `wake` or, without one, until it is time to try again. Rejects once the time-out has passed.
 * `holder` is asked only when there is something to say.
 */
export type Pause = (holder: () => string | Promise<string>, wake?: Promise<void>) => Promise<void>;

/** All three locks share one clock, so that the time-out applies to their total wait. */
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
    // Jitter keeps waiters from polling together. The delay does not grow, because a new waiter would then have a
    // better chance than an old one.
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
