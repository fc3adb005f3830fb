import { memoize } from "./memoize";

export const loadQueue = async () => (await import("p-queue")).default;

/** Returns a function that runs one task at a time for each key. */
export function keyedMutex(): <T>(key: string, work: () => Promise<T>) => Promise<T> {
  const queues = memoize(async () => new (await loadQueue())({ concurrency: 1 }));
  return async (key, work) => (await queues(key)).add(work);
}
