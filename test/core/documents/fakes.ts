import { SharedDocument } from "../../../provider/core/documents/shared-document";
import { RbacError } from "../../../provider/core/base/errors";
import { createLock } from "../../../provider/core/locks";
import { RetryPolicy } from "../../../provider/core/base/retry-policy";
import { scratchFolder } from "../../support/fixtures";

/** Blocks whoever calls `pass` until the test calls `open`. */
export function gate() {
  let [arrive, open] = [() => {}, () => {}];
  const reached = new Promise<void>((resolve) => (arrive = resolve));
  const opened = new Promise<void>((resolve) => (open = resolve));
  return { reached, open, pass: () => (arrive(), opened) };
}

export const add = (name: string) => ({ action: `add ${name}`, apply: (list) => [...new Set([...list, name])] });
export const remove = (name: string) => ({
  action: `remove ${name}`,
  apply: (list) => list.filter((held) => held !== name),
});
/** Like a role: `a=1` may not be made where there is any `a`. */
export const create = (entry: string) => ({
  ...add(entry),
  guard(list) {
    if (list.some((held) => held[0] === entry[0])) throw new RbacError(`${entry[0]} exists`);
  },
});

/** A lock that passes its note from holder to holder, with no file and no timer, so that it works on a fake clock. */
function memoryLock() {
  let [note, free] = [undefined, Promise.resolve()];
  return async () => {
    let release;
    const turn = free;
    free = new Promise((resolve) => (release = resolve));
    await turn;
    return {
      note: note && { text: note.text, ageMs: Date.now() - note.at },
      leave: async (text) => void (note = { text, at: Date.now() }),
      release: async () => release(),
    };
  };
}

/** In each test of the calling block, the clock jumps to the next timer whenever there is nothing else to do. */
export function onFakeClock() {
  beforeEach(() => void jest.useFakeTimers().setTimerTickMode({ mode: "nextAsync" }));
  afterEach(() => void jest.useRealTimers());
}

/** A list at a vendor. Each function in `onGet` and `onPut` stands in for one request, and is given the real thing. */
export function fakeVendor(...held: string[]) {
  const [folder, inMemory] = [scratchFolder(), memoryLock()];
  const vendor = {
    held,
    log: [] as string[],
    onGet: [],
    onPut: [],
    /** The means to end each lease that was taken. */
    leases: [] as AbortController[],
    puts: () => vendor.log.filter((line) => line !== "GET"),

    /** The document as one more process sees it. With `timeoutMs` it takes the real lock, which needs the real clock. */
    open({ lagMs = 60_000, timeoutMs = undefined, listReadBack = undefined } = {}) {
      const take = timeoutMs ? createLock({ folder, timeoutMs, notify() {} }) : inMemory;
      async function lock(request) {
        const [lease, loss] = [await take(request), new AbortController()];
        vendor.leases.push(loss);
        loss.signal.addEventListener("abort", () => void lease.release());
        const leave = async (text) => (loss.signal.throwIfAborted(), lease.leave(text));
        return { ...lease, signal: loss.signal, leave };
      }
      const request = async (line, standIn, real) => (vendor.log.push(line), standIn ? standIn(real) : real());
      const remote = {
        key: folder,
        label: "the list",
        get: () => request("GET", vendor.onGet.shift(), () => [...vendor.held]),
        put: (next) => request(`PUT ${next}`, vendor.onPut.shift(), () => void (vendor.held = next)),
        listReadBack,
        facts: (list) => list,
        outdated: ({ status }) => status === 412,
      };
      return new SharedDocument<string[]>(remote, { lock, retry: new RetryPolicy(lagMs, 1), warn() {} });
    },
  };
  return vendor;
}

export const asUsual = (real) => real();
export const failing = (error: Error) => () => Promise.reject(error);

/** Each edit's error, or `undefined`. */
export const outcomes = (edits: Promise<void>[]) => Promise.all(edits.map((edit) => edit.catch((error) => error)));
