import { perKey } from "./shared-read";

/** Gives a function that runs work one piece at a time for each key. */
export function turns(): <T>(key: string, work: () => Promise<T>) => Promise<T> {
  const queues = perKey(async () => (await import("p-limit")).default(1));
  return async (key, work) => (await queues(key))(work);
}
