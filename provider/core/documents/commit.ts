import { createHash } from "node:crypto";
import { isRefusal, PostponedError, RbacError, type RefusedError, UnsureError } from "../errors";
import type { Lease } from "../locks/lease";
import type { Patience } from "../patience";
import { lines } from "../wording";
import type { Edit, RemoteDocument } from "./document";
import { History } from "./history";

const MAX_ATTEMPTS = 8;
const MAX_ACCEPTED = 4;

/** An edit on its way to the vendor. */
export interface Pending<Doc> {
  edit: Edit<Doc>;
  maybeApplied?: boolean;
  error?: unknown;
}

export interface CommitSurroundings {
  patience: Patience;
  warn(message: string): void;
}

/** Writes one batch of edits under one lease. Each edit that fails is left with its `error`. */
export class Commit<Doc> {
  readonly history: History;
  /** The last copy that was read and trusted, unless a write came after it. */
  latest?: Doc;
  private lagSeen = false;

  constructor(
    private readonly remote: RemoteDocument<Doc>,
    private readonly lease: Lease,
    private readonly around: CommitSurroundings,
  ) {
    this.history = new History(lease);
  }

  async write(batch: Pending<Doc>[], known?: Doc): Promise<void> {
    try {
      await this.converge(batch, known ?? (await this.read()));
    } catch (error) {
      for (const pending of batch) {
        const unsure = pending.maybeApplied && error instanceof RbacError && !isRefusal(error);
        pending.error ??= unsure ? new UnsureError(error.message) : error;
      }
    }
  }

  private async converge(batch: Pending<Doc>[], first: Doc): Promise<void> {
    let doc = (this.latest = first);
    let accepted = 0;
    let ignoredAgain = false;
    let setback: Error | undefined;
    for (let attempt = 1; ; attempt++) {
      const next = this.applyAll(batch, doc);
      const sending = batch.filter(({ error }) => error === undefined);
      if (this.differences(doc, next).length === 0) return;
      if (ignoredAgain || accepted >= MAX_ACCEPTED) return this.blameUnkept(sending, doc);
      if (attempt > MAX_ATTEMPTS)
        throw setback ?? new RbacError(`${this.remote.label} keeps changing. Try again later.`);

      const base = doc;
      try {
        await this.put(sending, base, next);
      } catch (error) {
        if (isRefusal(error) && !this.remote.outdated?.(error)) return this.split(sending, error);
        if (!isRefusal(error) && !(error instanceof UnsureError)) throw error;
        setback = error;
        await this.around.patience.backOff(Math.min(attempt, 4));
        // A lost write may have had no effect, so the wait for it to show is short.
        doc = await this.read(this.around.patience.lagMs / 5);
        if (!isRefusal(error) && !(error instanceof PostponedError)) this.noticeGap(base, doc);
        continue;
      }
      doc = await this.readBack(base);
      ignoredAgain = ++accepted > 1 && this.differences(base, doc).length === 0;
    }
  }

  private applyAll(batch: Pending<Doc>[], doc: Doc): Doc {
    let next = doc;
    for (const pending of batch) {
      if (pending.error !== undefined) continue;
      try {
        if (!pending.maybeApplied) pending.edit.guard?.(next);
        next = pending.edit.apply(next);
      } catch (error) {
        pending.error = error;
      }
    }
    return next;
  }

  private async put(sending: Pending<Doc>[], base: Doc, next: Doc): Promise<void> {
    const replaced = this.fingerprint(base);
    const inDoubt = !this.history.trusts(replaced);
    this.history.trust(this.fingerprint(next));
    this.history.distrust(replaced, this.around.patience.lagMs);
    await this.history.save();
    this.latest = undefined;
    const action = (sending.length === 1 && sending[0]?.edit.action) || `save ${this.remote.label}`;
    let reached = true;
    try {
      await this.remote.put(next, { base, action, signal: this.lease.signal });
    } catch (error) {
      reached = !isRefusal(error) && !(error instanceof PostponedError);
      if (!reached && !inDoubt) {
        this.history.trust(replaced);
        await this.history.save();
      }
      throw error;
    } finally {
      if (reached) for (const pending of sending) pending.maybeApplied = true;
    }
  }

  private async read(forMs?: number): Promise<Doc> {
    const trusted = (doc: Doc) => {
      const fresh = this.history.trusts(this.fingerprint(doc));
      this.lagSeen ||= !fresh;
      return fresh;
    };
    return (this.latest = await this.around.patience.until(() => this.remote.get(), trusted, forMs));
  }

  private async readBack(base: Doc): Promise<Doc> {
    const { lagMs } = this.around.patience;
    // The request itself may have used up the time that was set before it.
    this.history.distrust(this.fingerprint(base), lagMs);
    const doc = await this.read();
    this.noticeGap(base, doc);
    if (this.fingerprint(doc) !== this.fingerprint(base)) {
      this.history.distrust(this.fingerprint(base), this.lagSeen ? lagMs : lagMs / 3);
    }
    // The write is done, so a lock lost now takes nothing from it.
    await this.history.save().catch(() => undefined);
    return doc;
  }

  private noticeGap(base: Doc, after: Doc): void {
    const [from, to] = [this.remote.version?.(base), this.remote.version?.(after)];
    if (from === undefined || to === undefined || to <= from + 1) return;
    this.around.warn(
      `AN EDIT MAY HAVE BEEN OVERWRITTEN. Someone else changed ${this.remote.label} while we wrote it ` +
        `(its version went from ${from} to ${to}, and we wrote once). Check the changes made just now in the console.`,
    );
  }

  /** Halves a refused batch until the guilty edit stands alone. */
  private async split(sending: Pending<Doc>[], refusal: RefusedError): Promise<void> {
    const aboutContent = ![401, 403, 404].includes(refusal.status);
    if (sending.length === 1 || !aboutContent) throw refusal;
    const half = Math.ceil(sending.length / 2);
    await this.write(sending.slice(0, half));
    await this.write(sending.slice(half));
  }

  private blameUnkept(sending: Pending<Doc>[], doc: Doc): void {
    for (const pending of sending) {
      const unkept = this.differences(doc, pending.edit.apply(doc));
      if (unkept.length === 0) continue;
      pending.error = new UnsureError(
        `The request to ${pending.edit.action} was accepted, but ${this.remote.label} does not show it:${lines(unkept)}\n` +
          "Check that the account offers these and that nothing else keeps changing them, then run `pulumi up --refresh`.",
      );
    }
  }

  private differences(actual: Doc, wanted: Doc): string[] {
    const [has, wants] = [new Set(this.remote.facts(actual)), new Set(this.remote.facts(wanted))];
    return [
      ...[...wants].filter((fact) => !has.has(fact)).map((fact) => `missing: ${fact}`),
      ...[...has].filter((fact) => !wants.has(fact)).map((fact) => `not wanted: ${fact}`),
    ];
  }

  private fingerprint(doc: Doc): string {
    const content = [[...new Set(this.remote.facts(doc))].sort(), this.remote.stamp?.(doc), this.remote.version?.(doc)];
    return createHash("sha256").update(JSON.stringify(content)).digest("base64url").slice(0, 22);
  }
}
