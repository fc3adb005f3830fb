import type { RecordedRequest } from "./requests";

/** Which requests a fault hits. Every condition that is given must hold. */
export interface FaultTarget {
  vendor?: string;
  method?: string;
  /** A string matches the end of the path, so `"/roles"` is enough. */
  path?: string | RegExp;
  when?: (request: RecordedRequest) => boolean;
  /** How many matching requests to let through first. Default 0. */
  skip?: number;
  /** How many requests to hit; `Infinity` for all. Default 1. */
  times?: number;
  /** Carry the request out first, so that the effect hits only the reply. */
  applied?: boolean;
}

export type FaultEffect =
  /** Answer with this. A string body is sent as it is, anything else as JSON. */
  | { status: number; body?: unknown; headers?: Record<string, string> }
  /** Close the connection without an answer. */
  | { drop: true }
  /** Never answer. */
  | { hang: true }
  /** Close the connection half-way through the body. */
  | { truncate: true }
  /** Call this, then answer as usual. With `applied`, it is called after the request is carried out. */
  | { run: () => void | Promise<void> };

export type Fault = FaultTarget & FaultEffect;

const effects = ["status", "drop", "hang", "truncate", "run"];

export class Faults {
  private waiting: { fault: Fault; skip: number; times: number }[] = [];

  add(fault: Fault): void {
    if (effects.filter((effect) => effect in fault).length !== 1) {
      throw new Error(`A fault needs exactly one of: ${effects.join(", ")}.`);
    }
    this.waiting.push({ fault, skip: fault.skip ?? 0, times: fault.times ?? 1 });
  }

  clear(): void {
    this.waiting = [];
  }

  /** The oldest fault that is due for this request. The others keep their turn. */
  take(request: RecordedRequest): Fault | undefined {
    let due: Fault | undefined;
    for (const entry of this.waiting) {
      if (entry.times <= 0 || !hits(entry.fault, request)) continue;
      if (entry.skip > 0) {
        entry.skip--;
      } else if (!due) {
        entry.times--;
        due = entry.fault;
      }
    }
    this.waiting = this.waiting.filter((entry) => entry.times > 0);
    return due;
  }
}

function hits({ vendor, method, path, when }: FaultTarget, request: RecordedRequest): boolean {
  if (vendor !== undefined && vendor !== request.vendor) return false;
  if (method !== undefined && method.toUpperCase() !== request.method) return false;
  if (path !== undefined) {
    // search() ignores lastIndex, which test() would carry from one request to the next on a /g pattern.
    const found = typeof path === "string" ? request.path.endsWith(path) : request.path.search(path) >= 0;
    if (!found) return false;
  }
  return when?.(request) ?? true;
}
