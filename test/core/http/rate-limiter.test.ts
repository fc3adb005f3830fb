import { PostponedError, RequestError, UnconfirmedWriteError } from "../../../provider/core/base/errors";
import { RateLimiter, requestedWaitMs } from "../../../provider/core/http/rate-limiter";
import { RetryPolicy } from "../../../provider/core/base/retry-policy";
import { inFreshNode } from "../../support/fresh-node";
import { answer, clientOf, errorOf, ok, read, serving, write } from "./server";

afterEach(() => void jest.useRealTimers().restoreAllMocks());

test.each([
  [{ "retry-after": "7" }, 7000],
  [{ retryafter: "1.5" }, 1500],
  [{ "retry-after": "Mon, 01 Jan 2024 00:00:30 GMT", date: "Mon, 01 Jan 2024 00:00:00 GMT" }, 30_000],
  [{ "retry-after": "Mon, 01 Jan 2024 00:00:30 GMT" }, 0],
  [{ "retry-after": "soon" }, undefined],
  [{}, undefined],
])("the headers %j ask for a wait of %s ms", (headers, ms) => {
  expect(requestedWaitMs(headers)).toBe(ms);
});

test.each(["Asia/Tokyo", "America/Los_Angeles"])("a date without a zone is in GMT, on a machine in %s", async (TZ) => {
  const date = "Fri, 18 Dec 2026 10:00:00 GMT";
  const replies = [
    { "retry-after": "Fri Dec 18 10:00:30 2026", date },
    { "retry-after": "Friday, 18-Dec-26 10:00:30 GMT", date },
    { "retry-after": "Fri, 18 Dec 2026 10:00:30", date },
    { "retry-after": "Fri, 18 Dec 2026 11:00:30 +0100", date },
    { "retry-after": "2026-12-18T10:00:30", date },
    { "retry-after": "2026-12-18 10:00:30.000", date },
    { "retry-after": "2026-12-18T11:00:30+01:00", date },
    { "retry-after": "2026-12-18T10:01", date: "Fri, 18 Dec 2026 10:00:30 GMT" },
    { "retry-after": "Sun, 06 Dec 2026 10:00:30 GMT", date: "Sun Dec  6 10:00:00 2026" },
  ];
  const code = `${JSON.stringify(replies)}.map(core("http/rate-limiter").requestedWaitMs)`;
  expect((await inFreshNode(code, { TZ })).value).toEqual(replies.map(() => 30_000));
});

test("a pause that is too long for a timer lasts 10 minutes", async () => {
  const [pace, send] = [new RateLimiter({}), jest.fn(async () => {})];
  await pace.run(async () => {});
  jest.useFakeTimers();
  pace.pause(2 ** 40);
  void pace.run(send);
  await jest.advanceTimersByTimeAsync(599_000);
  expect(send).not.toHaveBeenCalled();
  await jest.advanceTimersByTimeAsync(1000);
  expect(send).toHaveBeenCalledTimes(1);
});

test.each(["Retry-After", "RetryAfter"])("a 429 with %s pauses, says so, and sends the write again", async (header) => {
  const pause = jest.spyOn(RateLimiter.prototype, "pause").mockImplementation(() => {});
  const [server, notify] = [await serving(answer(429, {}, { [header]: "42" }), ok), jest.fn()];
  await clientOf(server, {}, { notify }).call(write);
  expect(pause).toHaveBeenCalledWith(42_000);
  expect(notify.mock.calls).toEqual([["Vendor is limiting requests; waiting 42 s."]]);
  expect(server.seen).toHaveLength(2);
});

test("endless 429s end in an error", async () => {
  const server = await serving(answer(429, { message: "Slow down" }));
  await expect(clientOf(server).call(read)).rejects.toThrow("Slow down (429)");
  expect(server.seen).toHaveLength(10);
});

test.each([
  [429, RequestError],
  [503, UnconfirmedWriteError],
])("a %d that asks for an hour is an error at once", async (status, kind) => {
  const error = await errorOf(clientOf(await serving(answer(status, {}, { "retry-after": "3600" }))).call(write));
  expect(error.constructor).toBe(kind);
  expect(error.message).toContain("a wait of 60 minutes");
});

test("a body that was built on a read is dropped, not sent late, when the vendor has us slow down", async () => {
  const server = await serving(ok);
  const http = clientOf(server, { slowDownMs: () => 2500 });
  await http.call(read);
  expect(await errorOf(http.call({ ...write, builtOnRead: true }))).toBeInstanceOf(PostponedError);
  expect(server.seen).toHaveLength(1);
});

test("a body that was built on a read goes ahead of the reads that are queued", async () => {
  const server = await serving(ok);
  const http = clientOf(server, { concurrency: 1 });
  await Promise.all([...Array.from({ length: 6 }, () => http.call(read)), http.call({ ...write, builtOnRead: true })]);
  expect(server.seen.findIndex(({ method }) => method === "PUT")).toBeLessThan(2);
});

test("no more requests leave in a minute than the vendor allows", async () => {
  jest.useFakeTimers();
  const [pace, send] = [new RateLimiter({ perMinute: 3 }), jest.fn(async () => {})];
  for (let count = 0; count < 7; count++) void pace.run(send);
  await jest.advanceTimersByTimeAsync(60_000);
  expect(send).toHaveBeenCalledTimes(3);
  await jest.advanceTimersByTimeAsync(60_000);
  expect(send).toHaveBeenCalledTimes(6);
});

test("no more requests are in flight than the vendor allows", async () => {
  const pace = new RateLimiter({ concurrency: 2 });
  let [now, most] = [0, 0];
  const send = async () => {
    most = Math.max(most, ++now);
    await new Promise(setImmediate);
    now--;
  };
  await Promise.all(Array.from({ length: 9 }, () => pace.run(send)));
  expect(most).toBe(2);
});

test.each([
  [0, [125, 250, 500, 15_000]],
  [1, [250, 500, 1000, 30_000]],
])("pauses double up to a cap, and a jitter of %d scales them", (random, pauses) => {
  jest.spyOn(Math, "random").mockReturnValue(random);
  expect([1, 2, 3, 50].map((attempt) => new RetryPolicy(0).backoffMs(attempt))).toEqual(pauses);
});
