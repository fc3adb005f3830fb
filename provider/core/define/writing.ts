import { RbacError, RetryableWriteError, UnconfirmedWriteError } from "../base/errors";
import { quote } from "../base/messages";
import type { RetryPolicy } from "../base/retry-policy";

/** How often one write is sent when each try gets no clear answer and a read shows that it had no effect. */
export const MAX_SENDS = 5;

export interface VerifiedWrite<Held> {
  read(this: void): Promise<Held>;
  /** Says what `held` lacks and how to send it. `setback` is why the last try is not known to have worked. */
  prepare(
    held: Held,
    setback?: RetryableWriteError,
  ): Promise<{ unmet(this: void, held: Held): string[]; send(): Promise<void> }>;
}

/** Writes, reads back, and after a lost reply looks before it sends again. Gives what is still unmet. */
export async function writeAndReadBack<Held>(
  retry: RetryPolicy,
  first: Held,
  write: VerifiedWrite<Held>,
): Promise<string[]> {
  let held = first;
  let setback: RetryableWriteError | undefined;
  for (let sends = 1; ; sends++) {
    const step = await write.prepare(held, setback);
    const met = (seen: Held) => step.unmet(seen).length === 0;
    if (met(held)) return [];
    try {
      await step.send();
    } catch (error) {
      if (!(error instanceof RetryableWriteError) || sends >= MAX_SENDS) throw error;
      setback = error;
      held = await retry.until(write.read, met, retry.lagMs / 5);
      continue;
    }
    return step.unmet(await retry.until(write.read, met));
  }
}

export function goneError(title: string, noun: string, id: string): RbacError {
  return new RbacError(
    `${title} has no ${noun} with the id ${quote(id)}.\n` +
      "Check the id. If it was deleted outside Pulumi, run `pulumi up --refresh`.",
  );
}

export function importLine(id: string): string {
  return `{ import: ${quote(id)} }`;
}

/** Nothing is taken over silently. */
export function existsError(title: string, noun: string, name: string, id: string): RbacError {
  return new RbacError(
    `${title} already has ${noun} ${quote(name)} (id ${id}), which this resource does not manage.\n` +
      `If you renamed this resource, add { aliases: [{ name: "<its old name>" }] } to its options.\n` +
      `To manage the existing ${noun}, add ${importLine(id)}.`,
  );
}

/** Why a resource stays in state: it has left `what` to a resource whose state may not have it. */
export function handOverError(what: string, keeper: string | undefined): RbacError {
  return new RbacError(
    `${what} was left to ${keeper}, which this run did not finish. This resource stays in state until that one has been applied.\n` +
      "Fix any other errors, then run `pulumi up` again. If you use --target, add that resource to it.",
  );
}

/** Whether a write that ended in this error may have been carried out. */
export function mayHaveLanded(error: unknown): boolean {
  return error instanceof UnconfirmedWriteError || !(error instanceof RbacError);
}

/** When a write that gives and takes fails, makes each of its removals by itself, so that nothing else holds them up. */
export async function revokingAnyway(write: Promise<unknown>, removals: () => Promise<unknown>[]): Promise<void> {
  try {
    await write;
  } catch (error) {
    await Promise.allSettled(removals());
    throw error;
  }
}

/** Like `Promise.all`, but no write is still on its way when it fails. */
export async function allWrites(writes: Promise<unknown>[]): Promise<void> {
  const failed = (await Promise.allSettled(writes)).find((result) => result.status === "rejected");
  if (failed) throw failed.reason;
}
