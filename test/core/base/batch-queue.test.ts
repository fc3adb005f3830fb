import { BatchQueue } from "../../../provider/core/base/batch-queue";
import { CachedRead } from "../../../provider/core/base/cached-read";
import { gate } from "../documents/fakes";

afterEach(() => void jest.useRealTimers());

/** How many of `count` items, arriving `gapMs` apart by a fake clock, the first batch holds. */
async function firstBatch(count: number, gapMs: number, enough?: number) {
  jest.useFakeTimers();
  const queue = new BatchQueue<number>();
  queue.add(0);
  for (let item = 1; item < count; item++) setTimeout(() => queue.add(item), item * gapMs);
  const batch = queue.waitForBatch(enough).then(() => queue.take());
  await jest.runAllTimersAsync();
  return (await batch).length;
}

test("a batch stays open while items keep arriving", async () => {
  expect(await firstBatch(30, 35)).toBe(30);
});

test("a batch does not wait a quarter of a second for a second item", async () => {
  expect(await firstBatch(2, 240)).toBe(1);
});

test("an endless stream does not keep a batch open", async () => {
  expect(await firstBatch(500, 35)).toBeLessThan(100);
});

test("a batch closes as soon as it has enough", async () => {
  expect(await firstBatch(30, 35, 8)).toBe(8);
});

test("callers who want a fresh read share one that starts after the read in progress", async () => {
  const slow = gate();
  const load = jest.fn().mockReturnValueOnce(slow.pass().then(() => "old"));
  const read = new CachedRead(load.mockResolvedValue("new"));
  const results = Promise.all([read.get(), read.get(true), read.get(), read.get(true)]);
  slow.open();
  expect(await results).toEqual(["old", "new", "old", "new"]);
  expect(load).toHaveBeenCalledTimes(2);
});

test("a failed read is not remembered", async () => {
  const read = new CachedRead(jest.fn().mockRejectedValueOnce(new Error("down")).mockResolvedValue("up"));
  await expect(read.get()).rejects.toThrow("down");
  expect(await read.get()).toBe("up");
});
