import { randomUUID } from "node:crypto";
import { z } from "zod";
import { parseJson } from "../base/json";
import type { Lease } from "../locks/lease";

const noteSchema = z.object({ write: z.string(), replaced: z.array(z.tuple([z.string(), z.number()])) });

/**
 * The copies of a document that recent writes replaced. Each holder of the lock passes this history to the next, so
 * that nobody builds on an old copy when reads lag, or when the last holder was killed during a write.
 */
export class WriteHistory {
  /** Identifies the latest write by any holder of the lock. */
  lastWrite?: string;
  private distrustedUntil = new Map<string, number>();

  constructor(private readonly lease: Lease) {
    const note = noteSchema.safeParse(parseJson(lease.note?.text ?? "")).data;
    this.lastWrite = note?.write;
    for (const [fingerprint, forMs] of note?.replaced ?? [])
      this.distrust(fingerprint, forMs - (lease.note?.ageMs ?? 0));
  }

  /** Distrusts a copy for a limited time only, because someone may restore an earlier content in the console. */
  distrust(fingerprint: string, forMs: number): void {
    this.distrustedUntil.set(fingerprint, Date.now() + forMs);
  }

  /** Records a write that is about to be sent. Returns a function that undoes the record. */
  replace(from: string, to: string, forMs: number): () => void {
    const before = new Map(this.distrustedUntil);
    this.distrustedUntil.delete(to);
    this.distrust(from, forMs);
    return () => (this.distrustedUntil = before);
  }

  /** `askedAt` is when the read began, because a reply that arrives late does not contain newer data. */
  trusts(fingerprint: string, askedAt: number): boolean {
    return (this.distrustedUntil.get(fingerprint) ?? 0) <= askedAt;
  }

  /** How long until every copy is trusted again. */
  get msUntilTrusted(): number {
    return Math.max(Date.now(), ...this.distrustedUntil.values()) - Date.now();
  }

  /** Rejects if the lock was lost. */
  async save(): Promise<void> {
    const now = Date.now();
    const replaced = [...this.distrustedUntil].map(([fingerprint, until]) => [fingerprint, until - now] as const);
    this.lastWrite = randomUUID();
    await this.lease.leave(JSON.stringify({ write: this.lastWrite, replaced: replaced.filter(([, ms]) => ms > 0) }));
  }
}
