import { isRefusal, RbacError } from "../base/errors";
import type { RetryPolicy } from "../base/retry-policy";
import type { Context, ResourceType } from "../resource/resource-type";

export interface Endpoint<Api> {
  /** Such as `GET /roles/{id}`. */
  name: string;
  /** What is lost without it, if the package can do without it. */
  onlyFor?: string;
  /** Reads through the package's own client, which checks the reply's shape. `undefined` if there is nothing to read. */
  read(api: Api): Promise<unknown>;
}

/** The role that a probe works on. */
export interface ProbeContext<Api> extends Context<Api> {
  id: string;
  name: string;
}

/** Something that the vendor's documents leave open. */
export interface Question<Api> {
  /** The emulator's switch for it. */
  name: string;
  asks: string;
  /** One of the switch's values. It is printed in a report that users share, so it never holds the vendor's text. */
  ask(trial: ProbeContext<Api>): Promise<string>;
}

export interface Probe<Api = unknown> {
  /** Deletes the role, and traces it after a lost reply. */
  role: ResourceType;
  create(context: Context<Api>, name: string): Promise<string>;
  /** Asked in this order. */
  questions: Question<Api>[];
}

/** What the doctor needs to know of a vendor. */
export interface Checkup<Api = unknown> {
  /** With `token`, signing in is a request of its own; with `key`, only a read shows whether the key works. */
  signIn: "token" | "key";
  /** The first is the one that needs the fewest rights. */
  endpoints: [Endpoint<Api>, ...Endpoint<Api>[]];
  probe: Probe<Api>;
}

/** A question that this account cannot answer. Its message is ours alone, and is printed in the report. */
export class UnanswerableError extends RbacError {}

/** Reads the first of a list, if it has one. */
export async function readFirst<T, R>(list: Promise<T[]>, read: (item: T) => Promise<R>): Promise<R | undefined> {
  const [first] = await list;
  return first === undefined ? undefined : read(first);
}

/** Whether a write was turned down for its content. Any other failure answers no question. */
export async function isRejected(write: Promise<unknown>, statuses = [400, 422]): Promise<boolean> {
  try {
    await write;
    return false;
  } catch (error) {
    if (isRefusal(error, ...statuses)) return true;
    throw error;
  }
}

/** Waits for a write to show, so that a read which lags is not taken for the vendor's answer. */
export async function waitUntilShown<T>(
  retry: RetryPolicy,
  read: () => Promise<T | undefined>,
  shows: (found: T) => boolean = () => true,
): Promise<T> {
  const found = await retry.until(read, (now) => now !== undefined && shows(now));
  if (found === undefined || !shows(found))
    throw new UnanswerableError("the change was accepted, but no read showed it");
  return found;
}
