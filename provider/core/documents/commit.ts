import { isRefusal, RbacError, type RefusedError, RetryableWriteError, UnconfirmedWriteError } from "../base/errors";
import { indented } from "../base/messages";
import type { RetryPolicy } from "../base/retry-policy";
import type { Lease } from "../locks/lease";
import { differences, fingerprint } from "./comparison";
import type { Edit, RemoteDocument } from "./document";
import { WriteHistory } from "./history";

const MAX_SENDS = 8;
/**
 * The limit is lower for sends that may have had an effect, because each of them can cost a full wait for reads to
 * catch up.
 */
const MAX_ARRIVED = 4;

/** An edit on its way to the vendor. */
export interface PendingEdit<Doc> {
  edit: Edit<Doc>;
  /** Whether a write of it was accepted, or got no clear answer. */
  sent?: "accepted" | "unsure";
  error?: unknown;
}

function applied<Doc>(doc: Doc, { edit, sent }: PendingEdit<Doc>): Doc {
  return sent && edit.isSettled?.(doc) ? doc : edit.apply(doc);
}

export interface CommitDependencies {
  retry: RetryPolicy;
  warn(message: string): void;
}

/** Writes one batch of edits under one lease. Each edit that fails is left with its `error`. */
export class Commit<Doc> {
  readonly history: WriteHistory;
  /** The last copy that was read and trusted, unless a write came after it. */
  latest?: Doc;
  private isLatestFromList = false;

  constructor(
    private readonly remote: RemoteDocument<Doc>,
    private readonly lease: Lease,
    private readonly deps: CommitDependencies,
  ) {
    this.history = new WriteHistory(lease);
  }

  /**
   * Returns `latest` if a write may be built on it. A copy from a list does not qualify, because it may be as old as
   * the start of the pass.
   */
  get reusable(): Doc | undefined {
    return this.isLatestFromList ? undefined : this.latest;
  }

  async write(batch: PendingEdit<Doc>[], known?: Doc): Promise<void> {
    try {
      await this.converge(batch, known ?? (await this.read()));
    } catch (error) {
      for (const pending of batch) {
        pending.error ??= pending.sent && error instanceof RbacError ? new UnconfirmedWriteError(error.message) : error;
      }
    }
  }

  private async converge(batch: PendingEdit<Doc>[], first: Doc): Promise<void> {
    let doc = (this.latest = first);
    let [arrived, accepted, ignoredAgain] = [0, 0, false];
    let retryReason: RbacError | undefined;
    for (let sends = 1; ; sends++) {
      const next = this.applyAll(batch, doc);
      const sending = batch.filter(({ error }) => error === undefined);
      if (differences(this.remote, doc, next).length === 0) return;
      if (ignoredAgain || arrived >= MAX_ARRIVED || sends > MAX_SENDS) return this.giveUp(sending, doc, retryReason);

      const base = doc;
      retryReason = await this.put(sending, base, next);
      if (isRefusal(retryReason) && !this.outdated(sending, retryReason)) return this.split(sending, retryReason);
      if (retryReason && !(retryReason instanceof UnconfirmedWriteError)) {
        await this.deps.retry.backOff(Math.min(sends, 4));
        doc = await this.read();
        continue;
      }
      arrived++;
      doc = await this.readBack(sending);
      this.warnOfVersionGap(base, doc);
      ignoredAgain = !retryReason && ++accepted > 1 && differences(this.remote, base, doc).length === 0;
    }
  }

  private applyAll(batch: PendingEdit<Doc>[], doc: Doc): Doc {
    let next = doc;
    for (const pending of batch) {
      if (pending.error !== undefined) continue;
      try {
        // After a lost reply, only what looks exactly like our edit is taken to be ours.
        const ours = pending.sent === "accepted" || (pending.sent && this.unmet([pending], next).length === 0);
        if (!ours) pending.edit.guard?.(next);
        next = applied(next, pending);
      } catch (error) {
        pending.error = error;
      }
    }
    return next;
  }

  /** Sends the document. Resolves to the error that kept the write from being accepted, if there was one. */
  private async put(sending: PendingEdit<Doc>[], base: Doc, next: Doc): Promise<RbacError | undefined> {
    const [from, to] = [fingerprint(this.remote, base), fingerprint(this.remote, next)];
    const { lagMs } = this.deps.retry;
    const undo = this.history.replace(from, to, lagMs);
    await this.history.save();
    this.latest = undefined;
    const action = (sending.length === 1 && sending[0]?.edit.action) || `save ${this.remote.label}`;
    const [outcome] = await Promise.allSettled([this.remote.put(next, { base, action, signal: this.lease.signal })]);
    const error: unknown = outcome.status === "rejected" ? outcome.reason : undefined;

    const arrived = outcome.status === "fulfilled" || error instanceof UnconfirmedWriteError;
    if (arrived) for (const pending of sending) pending.sent = error ? (pending.sent ?? "unsure") : "accepted";
    else undo();
    // The period starts again here, because the request may have used up the period that was set before it.
    if (arrived || this.outdated(sending, error)) this.history.distrust(from, lagMs);
    // Losing the lock now does not affect this write, and it will stop the next one.
    await this.history.save().catch(() => undefined);

    if (outcome.status === "fulfilled") return undefined;
    if (isRefusal(error) || error instanceof RetryableWriteError) return error;
    throw error;
  }

  private outdated(sending: PendingEdit<Doc>[], error: unknown): boolean {
    if (!isRefusal(error) || sending.some(({ edit }) => edit.expectsRefusal)) return false;
    return this.remote.outdated?.(error) ?? false;
  }

  /** A list can only confirm a write. If it does not, the document's own read decides what is sent next. */
  private async readBack(sending: PendingEdit<Doc>[]): Promise<Doc> {
    const showsEdits = (copy: Doc) => this.unmet(sending, copy).length === 0;
    const askedAt = Date.now();
    const listed = await this.remote.listReadBack?.read(this.remote.key);
    if (listed !== undefined && this.trusts(listed, askedAt) && showsEdits(listed)) {
      this.isLatestFromList = true;
      return (this.latest = listed);
    }
    // Until reads have had time to catch up, a copy without the edits may be older than the write.
    return this.read(showsEdits);
  }

  /** Reads until a copy is `expected` and not one that a recent write replaced, or no write is recent any more. */
  private async read(expected: (doc: Doc) => boolean = () => true): Promise<Doc> {
    const { doc } = await this.deps.retry.until(
      async () => ({ askedAt: Date.now(), doc: await this.remote.get() }),
      ({ askedAt, doc }) => this.trusts(doc, askedAt) && expected(doc),
      this.history.msUntilTrusted,
    );
    this.isLatestFromList = false;
    return (this.latest = doc);
  }

  private trusts(doc: Doc, askedAt: number): boolean {
    return this.history.trusts(fingerprint(this.remote, doc), askedAt);
  }

  private warnOfVersionGap(base: Doc, after: Doc): void {
    const [from, to] = [this.remote.version?.(base), this.remote.version?.(after)];
    if (from === undefined || to === undefined || to <= from + 1) return;
    this.deps.warn(
      `AN EDIT MAY HAVE BEEN OVERWRITTEN. Someone else changed ${this.remote.label} while we wrote it ` +
        `(its version went from ${from} to ${to}, and we wrote once). Check the changes made just now in the console.`,
    );
  }

  /** Halves a refused batch until the edit that causes the refusal is sent alone. */
  private async split(sending: PendingEdit<Doc>[], refusal: RefusedError): Promise<void> {
    if (sending.length === 1) return void sending.forEach((pending) => (pending.error = refusal));
    const aboutContent = ![401, 403, 404].includes(refusal.status);
    if (!aboutContent) throw refusal;
    const half = Math.ceil(sending.length / 2);
    await this.write(sending.slice(0, half));
    await this.write(sending.slice(half), this.reusable);
  }

  /** Fails the edits that `doc` does not show. By now we know that an edit which was never accepted had no effect. */
  private giveUp(sending: PendingEdit<Doc>[], doc: Doc, retryReason: RbacError | undefined): void {
    for (const pending of sending) {
      const unmet = this.unmet([pending], doc);
      if (unmet.length === 0) continue;
      pending.error =
        retryReason && pending.sent !== "accepted"
          ? new RbacError(
              retryReason.message + (isRefusal(retryReason) ? "\nSomeone keeps changing it. Try again later." : ""),
            )
          : new UnconfirmedWriteError(
              `The request to ${pending.edit.action} was accepted, but ${this.remote.label} does not show it:${indented(unmet)}\n` +
                "Check that the account supports these values and that nothing else keeps changing them, then run `pulumi up --refresh`.",
            );
    }
  }

  /** What the edits would still change in `doc`. */
  private unmet(edits: PendingEdit<Doc>[], doc: Doc): string[] {
    try {
      const wanted = edits.reduce(applied<Doc>, doc);
      return differences(this.remote, doc, wanted);
    } catch {
      return ["missing: the object to be changed"];
    }
  }
}
