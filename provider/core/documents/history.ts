import { randomUUID } from "node:crypto";
import { z } from "zod";
import { parseJson } from "../base/json";
import type { Lease } from "../locks/lease";

const noteSchema = z.object({ write: z.string(), replaced: z.array(z.tuple([z.string(), z.number()])) });

/**
 * The copies of a document that recent writes replaced. It passes from holder to holder with the lock,
 * so that nobody builds on one of them when reads lag or the last holder was killed in mid-write.
 */
export class WriteHistory {
  /** Names the latest write by any holder. */
  lastWrite?: string;
  private distrustedUntil = new Map<string, number>();

  constructor(private readonly lease: Lease) {
    const note = noteSchema.safeParse(parseJson(lease.note?.text ?? "")).data;
    this.lastWrite = note?.write;
    for (const [fingerprint, forMs] of note?.replaced ?? [])
      this.distrust(fingerprint, forMs - (lease.note?.ageMs ?? 0));
  }

  /** Only for a while, because the console may rightly put an earlier content back. */
  distrust(fingerprint: string, forMs: number): void {
    this.distrustedUntil.set(fingerprint, Date.now() + forMs);
  }

  /** Records a write that is about to be sent. Returns a function that takes it back. */
  replace(from: string, to: string, forMs: number): () => void {
    const before = new Map(this.distrustedUntil);
    this.distrustedUntil.delete(to);
    this.distrust(from, forMs);
    return () => (this.distrustedUntil = before);
  }

  /** `askedAt` is when the read began: a slow reply is no fresher for arriving late. */
  trusts(fingerprint: string, askedAt: number): boolean {
    return (this.distrustedUntil.get(fingerprint) ?? 0) <= askedAt;
  }

  /** How long until every copy is trusted again. */
  get doubtMs(): number {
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
