import { setTimeout as sleep } from "node:timers/promises";

const PAUSE_MS = 20;

/** Asks again until the answer is final or the time is up, and gives the last answer. */
export async function poll<T>(ms: number, ask: () => T | Promise<T>, isFinal: (answer: T) => boolean): Promise<T> {
  const deadline = Date.now() + ms;
  for (;;) {
    const answer = await ask();
    if (isFinal(answer) || Date.now() >= deadline) return answer;
    await sleep(PAUSE_MS);
  }
}
