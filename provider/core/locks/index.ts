import { createHash } from "node:crypto";
import { messageOf, RbacError } from "../base/errors";
import { takeFileLock } from "./file";
import type { Attempt, HeldLock } from "./layer";
import type { Lease, Lock, LockOptions, LockRequest } from "./lease";
import { takePostgresLock } from "./postgres";
import { takeProcessLock } from "./process";
import { startWaiting } from "./waiting";

/**
 * Creates a lock with three layers: this process, this machine, and (with `url`) every machine. It takes all the layers
 * or none.
 */
export function createLock(options: LockOptions): Lock {
  return (request) => take(request, options);
}

async function take({ key, label }: LockRequest, options: LockOptions): Promise<Lease> {
  const loss = new AbortController();
  const attempt: Attempt = {
    id: createHash("sha256").update(key).digest("hex").slice(0, 32),
    pause: startWaiting(label, options),
    lose: (why) => loss.abort(new RbacError(`Lost the lock on ${label}: ${why}. Run the command again.`)),
  };
  const explain = (error: unknown) =>
    error instanceof RbacError ? error : new RbacError(`Could not lock ${label}: ${messageOf(error)}`);

  const layers: HeldLock[] = [];
  async function releaseLayers() {
    // A layer that cannot be released goes stale or ends with its connection.
    for (const layer of layers.toReversed()) await layer.release().catch(() => {});
  }

  let note: Lease["note"];
  try {
    layers.push(await takeProcessLock(attempt));
    layers.push(await takeFileLock(attempt, options.folder));
    if (options.url !== undefined) layers.push(await takePostgresLock(attempt, options.url, options.timeoutMs));
    note = await layers.at(-1)?.readNote?.();
    loss.signal.throwIfAborted();
  } catch (error) {
    await releaseLayers();
    throw explain(error);
  }

  async function writeNote(text: string) {
    try {
      for (const layer of layers) if (!loss.signal.aborted) await layer.leaveNote?.(text);
    } catch (error) {
      if (!loss.signal.aborted) throw explain(error);
    }
    loss.signal.throwIfAborted();
  }

  // A note that is still being written must not land after the next holder's.
  let writing: Promise<unknown> = Promise.resolve();
  let released: Promise<void> | undefined;
  return {
    signal: loss.signal,
    note,
    leave(text) {
      if (released) return Promise.reject(new RbacError(`The lock on ${label} was already released.`));
      const written = writing.then(() => writeNote(text));
      writing = written.catch(() => {});
      return written;
    },
    release: () => (released ??= writing.then(releaseLayers)),
  };
}
