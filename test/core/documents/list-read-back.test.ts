import { ListReadBack } from "../../../provider/core/documents/list-read-back";
import { add, fakeVendor, onFakeClock } from "./fakes";

/** A list of two pages. */
function twoPages(keys: string) {
  const read = jest.fn(async (wanted) => new Map<string, string>([...wanted].map((key) => [key, `copy ${key}`])));
  const list = new ListReadBack({ cost: () => 2, read });
  const done = Object.fromEntries([...keys].map((key) => [key, list.expect(key)]));
  const readBack = (some: string) => Promise.all([...some].map((key) => list.read(key)));
  return { read, done, readBack };
}

describe("the pass", () => {
  beforeEach(() => jest.useFakeTimers());
  afterEach(() => jest.useRealTimers());

  test("starts once the last expected write is done, and serves them all", async () => {
    const { read, done, readBack } = twoPages("abcde");
    const early = readBack("abc");
    done.d();
    await jest.advanceTimersByTimeAsync(1000);
    expect(read).not.toHaveBeenCalled();
    expect(await Promise.all([early, readBack("e")])).toEqual([["copy a", "copy b", "copy c"], ["copy e"]]);
    expect(read).toHaveBeenCalledTimes(1);
  });

  test("is not waited for when it would save no request", async () => {
    const { read, readBack } = twoPages("ab");
    expect(await readBack("a")).toEqual([undefined]);
    expect(read).not.toHaveBeenCalled();
  });

  test("does not wait long for a write that is stuck, and that write gets no copy from before it", async () => {
    const { read, readBack } = twoPages("abcd");
    const finished = readBack("abc");
    await jest.advanceTimersByTimeAsync(2000);
    expect(read).toHaveBeenCalledTimes(1);
    expect(await readBack("d")).toEqual([undefined]);
    expect(await finished).toEqual(["copy a", "copy b", "copy c"]);
  });

  test("leaves each document to its own read when it fails", async () => {
    const { read, readBack } = twoPages("abc");
    read.mockRejectedValue(new Error("The second page failed."));
    expect(await readBack("abc")).toEqual([undefined, undefined, undefined]);
  });
});

describe("a document in a list", () => {
  onFakeClock();

  const listShowing = (copy: () => string[]) =>
    new ListReadBack<string[]>({ cost: () => 0, read: async ([key]) => new Map([[key, copy()]]) });

  test("is not read again once the list shows the write", async () => {
    const vendor = fakeVendor("x");
    const document = vendor.open({ listReadBack: listShowing(() => vendor.held) });
    await document.edit(add("a"));
    expect(await document.read()).toEqual(["x", "a"]);
    expect(vendor.log).toEqual(["GET", "PUT x,a"]);
  });

  test("is read by itself, and not written again, when the list is behind", async () => {
    const vendor = fakeVendor("x");
    await vendor.open({ listReadBack: listShowing(() => []) }).edit(add("a"));
    expect(vendor.log).toEqual(["GET", "PUT x,a", "GET"]);
  });

  test("gets a new read before the next write, which keeps a console edit made during the pass", async () => {
    const vendor = fakeVendor();
    const listReadBack = listShowing(() => {
      const copy = [...vendor.held];
      if (!copy.includes("x")) vendor.held.push("x");
      return copy;
    });
    const document = vendor.open({ listReadBack });
    await Promise.all([document.edit(add("a")), document.edit(add("b"))]);
    await document.edit(add("c"));
    expect(vendor.held).toEqual(["a", "b", "x", "c"]);
  });
});
