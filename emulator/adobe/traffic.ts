import { sameText } from "../core/lists";
import { RateLimit } from "../core/rate-limit";
import type { AdobeCommandFailure } from "./model";

/** What the emulator remembers about User Management requests. None of it is the organisation's data. */
export class Traffic {
  private readonly limits = new Map<string, RateLimit>();
  private readonly creations = new Map<string, number>();
  private readonly failures: Required<AdobeCommandFailure>[] = [];

  /** Counts one request against that call's own limit. Returns the seconds to wait, or 0 if it may go ahead. */
  admit(call: string, perMinute: number): number {
    const limit = this.limits.get(call) ?? new RateLimit();
    this.limits.set(call, limit);
    return limit.admit(perMinute).waitSeconds;
  }

  resetLimits(): void {
    this.limits.clear();
  }

  recordCreation(userId: string): void {
    this.creations.set(userId, Date.now());
  }

  createdWithin(userId: string, ms: number): boolean {
    return Date.now() - (this.creations.get(userId) ?? -Infinity) < ms;
  }

  addFailure({ step = 0, times = 1, ...failure }: AdobeCommandFailure): void {
    this.failures.push({ ...failure, step, times });
  }

  /** The error code that a test asked this step to fail with, if there is one. */
  takeFailure(name: string, step: number): string | undefined {
    const due = this.failures.find((one) => one.times > 0 && one.step === step && sameText(one.name, name));
    if (due) due.times--;
    return due?.errorCode;
  }
}
