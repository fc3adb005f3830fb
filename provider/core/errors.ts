/** An error whose message is written for the user, and is shown without a stack trace. */
export class RbacError extends Error {
  override name = "RbacError";
}

/** The vendor answered, and the answer was no. */
export class RefusedError extends RbacError {
  constructor(
    message: string,
    readonly status: number,
    /** The vendor's own words. */
    readonly reason: string,
  ) {
    super(message);
  }
}

/** A write whose reply was lost or unreadable: the vendor may or may not have applied it. */
export class UnsureError extends RbacError {}

/** A mistake in a resource's arguments. */
export interface Problem {
  property: string;
  reason: string;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : typeof error === "string" ? error : JSON.stringify(error);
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

/** A write that was turned away for now (429, an expired token), and whose body must be rebuilt from a fresh read. */
export class PostponedError extends UnsureError {}

/** A create that failed after the vendor made the object, which therefore has to stay in state. */
export class HalfMadeError extends RbacError {
  constructor(
    readonly id: string,
    cause: unknown,
  ) {
    super(messageOf(cause));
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
