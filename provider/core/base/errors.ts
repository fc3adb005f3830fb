/** An error whose message is written for the user, and is shown without a stack trace. */
export class RbacError extends Error {
  override name = "RbacError";
}

/** A request that failed, as opposed to a rule of ours that says no. */
export class RequestError extends RbacError {}

/** The vendor answered, and the answer was no. */
export class RefusedError extends RequestError {
  constructor(
    message: string,
    readonly status: number,
    /** The vendor's own words. */
    readonly reason: string,
  ) {
    super(message);
  }
}

/** A write that may be sent again once the vendor has been read anew. */
export abstract class RetryableWriteError extends RbacError {}

/** Its reply was lost or unreadable: the vendor may or may not have applied it. */
export class UnconfirmedWriteError extends RetryableWriteError {}

/** It was turned away for now (429, an expired token), and so was certainly not applied. */
export class PostponedError extends RetryableWriteError {}

/** A mistake in a resource's arguments. */
export interface Problem {
  property: string;
  reason: string;
  /** What to say instead if the argument is a secret. */
  discreetReason?: string;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : typeof error === "string" ? error : JSON.stringify(error);
}

export function codeOf(error: unknown): string | undefined {
  return typeof error === "object" && error !== null && "code" in error ? String(error.code) : undefined;
}

export function isRefusal(error: unknown, ...statuses: number[]): error is RefusedError {
  return error instanceof RefusedError && (statuses.length === 0 || statuses.includes(error.status));
}

/** Turns a refusal with one of these statuses into `undefined`. */
export async function unlessRefused<T>(call: Promise<T>, ...statuses: number[]): Promise<T | undefined> {
  try {
    return await call;
  } catch (error) {
    if (isRefusal(error, ...statuses)) return undefined;
    throw error;
  }
}

/** A list of which only a part may have come. What is in `items` is there; what is not may be there too. */
export class CutShortError<Item = unknown> extends RbacError {
  constructor(
    message: string,
    readonly items: Item[],
  ) {
    super(message);
  }
}
