import type { Attempt, HeldLock } from "./layer";

/** For each key, the holder and then the waiters, each as the function that wakes it. */
const queues = new Map<string, (() => void)[]>();

export async function takeProcessLock({ id, pause }: Attempt): Promise<HeldLock> {
  const queue = queues.get(id) ?? [];
  queues.set(id, queue);
  let wake = () => {};
  const turn = new Promise<void>((resolve) => (wake = resolve));
  queue.push(wake);

  function release() {
    queue.splice(queue.indexOf(wake), 1);
    if (queue[0]) queue[0]();
    else queues.delete(id);
    return Promise.resolve();
  }

  try {
    while (queue[0] !== wake) await pause(() => "another change in this run", turn);
  } catch (error) {
    await release();
    throw error;
  }
  return { release };
}
