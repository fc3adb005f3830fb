import { setTimeout as sleep } from "node:timers/promises";
import { PostponedError, RbacError, RefusedError, UnconfirmedWriteError } from "../../../provider/core/base/errors";
import { add, asUsual, create, failing, fakeVendor, gate, onFakeClock, outcomes, remove } from "./fakes";

// Jest's fake clock does not reach this module, which the retries sleep with.
jest.mock("node:timers/promises", () => ({
  setTimeout: (ms, value) => new Promise((resolve) => setTimeout(resolve, ms, value)),
}));

const lost = new UnconfirmedWriteError("the connection was dropped");
const refusal = (status) => new RefusedError(`refused (${status})`, status, "refused");
const appliedButLost = (real) => (real(), Promise.reject(lost));
const times = (count, standIn) => Array(count).fill(standIn);

describe("batches", () => {
  onFakeClock();

  test("edits that arrive together share one read, one write and one read-back", async () => {
    const vendor = fakeVendor("x");
    const list = vendor.open();
    await Promise.all([list.edit(add("a")), list.edit(add("b"))]);
    expect(await list.read()).toEqual(["x", "a", "b"]);
    expect(vendor.log).toEqual(["GET", "PUT x,a,b", "GET"]);
  });

  test("an edit that changes nothing is not written, and is judged by a fresh read", async () => {
    const vendor = fakeVendor();
    const list = vendor.open();
    await Promise.all([list.read(), list.read()]);
    vendor.held = ["a"];
    await list.edit(add("a"));
    expect(vendor.log).toEqual(["GET", "GET"]);
  });

  test("nobody is answered before the read-back, and edits that arrive meanwhile form the next batch", async () => {
    const [vendor, readBack, answered] = [fakeVendor(), gate(), jest.fn()];
    const list = vendor.open();
    vendor.onGet.push(asUsual, (real) => readBack.pass().then(real));
    const first = list.edit(add("a")).then(answered);
    await readBack.reached;
    const later = [list.edit(add("b")), list.edit(add("c"))];
    expect(answered).not.toHaveBeenCalled();
    readBack.open();
    await Promise.all([first, ...later]);
    expect(vendor.puts()).toEqual(["PUT a", "PUT a,b,c"]);
  });

  test("a read-back is not built on once another holder has written", async () => {
    const [vendor, put] = [fakeVendor(), gate()];
    const [ours, theirs] = [vendor.open(), vendor.open()];
    await Promise.all([ours.edit(add("a")), ours.edit(add("b"))]);
    vendor.onPut.push((real) => put.pass().then(real));
    const other = theirs.edit(add("x"));
    await put.reached;
    const next = ours.edit(add("c"));
    put.open();
    await Promise.all([other, next]);
    expect(vendor.held).toEqual(["a", "b", "x", "c"]);
  });

  test("an edit that comes alone keeps what the console did just after the last one", async () => {
    const vendor = fakeVendor();
    const list = vendor.open();
    await list.edit(add("a"));
    vendor.held.push("x");
    await list.edit(add("b"));
    expect(vendor.held).toEqual(["a", "x", "b"]);
  });
});

describe("refusals", () => {
  onFakeClock();

  test("an edit that its own guard refuses fails alone", async () => {
    const vendor = fakeVendor("a=0");
    const list = vendor.open();
    const errors = await outcomes([list.edit(create("a=1")), list.edit(create("b=1"))]);
    expect(errors.map((error) => error?.message)).toEqual(["a exists", undefined]);
    expect(vendor.held).toEqual(["a=0", "b=1"]);
  });

  test("a batch is split until only the edits that the vendor refuses fail", async () => {
    const vendor = fakeVendor();
    const list = vendor.open();
    vendor.onPut = times(99, (real) => (/[cf]/.test(vendor.log.at(-1)) ? Promise.reject(refusal(400)) : real()));
    const errors = await outcomes([..."abcdefg"].map((name) => list.edit(add(name))));
    expect(errors.map((error) => error?.status ?? 0)).toEqual([0, 0, 400, 0, 0, 400, 0]);
    expect(vendor.held).toEqual([..."abdeg"]);
  });

  test("a refusal of the credential is not split", async () => {
    const vendor = fakeVendor();
    const list = vendor.open();
    vendor.onPut.push(failing(refusal(403)));
    expect(await outcomes([list.edit(add("a")), list.edit(add("b"))])).toMatchObject(times(2, { status: 403 }));
    expect(vendor.puts()).toHaveLength(1);
  });

  test("a write that was refused as outdated waits for the newer copy", async () => {
    const vendor = fakeVendor("x");
    vendor.onGet = times(4, () => []);
    vendor.onPut.push(failing(refusal(412)));
    await vendor.open().edit(add("a"));
    expect(vendor.puts()).toEqual(["PUT a", "PUT x,a"]);
  });

  test("an edit that expects to be refused as outdated is sent once, and blocks no later one", async () => {
    const vendor = fakeVendor();
    const list = vendor.open();
    vendor.onPut.push(failing(refusal(412)));
    await expect(list.edit({ ...add("a"), expectsRefusal: true })).rejects.toMatchObject({ status: 412 });
    await list.edit(add("b"));
    expect(vendor.log).toEqual(["GET", "PUT a", "GET", "PUT b", "GET"]);
  });

  test.each([
    ["turned away", new PostponedError("slow down")],
    ["lost on its way", lost],
  ])("a write that is always %s fails as one that had no effect", async (_, setback) => {
    const vendor = fakeVendor();
    vendor.onPut = times(99, failing(setback));
    const [error] = await outcomes([vendor.open({ lagMs: 20 }).edit(add("a"))]);
    expect(error.constructor).toBe(RbacError);
    expect(error.message).toBe(setback.message);
  });

  test("a refused read-back leaves the edit unsure, and the run's copy is read again", async () => {
    const vendor = fakeVendor();
    const list = vendor.open();
    await list.read();
    vendor.onGet.push(asUsual, failing(refusal(403)));
    await expect(list.edit(add("a"))).rejects.toBeInstanceOf(UnconfirmedWriteError);
    expect(await list.read()).toEqual(["a"]);
  });

  test("an edit that the vendor accepts and never keeps fails alone, saying what is missing", async () => {
    const vendor = fakeVendor();
    const list = vendor.open({ lagMs: 20 });
    vendor.onPut = times(99, () => void (vendor.held = ["a"]));
    const [kept, dropped] = await outcomes([list.edit(add("a")), list.edit(add("b"))]);
    expect(kept).toBeUndefined();
    expect(dropped.message).toMatch(/add b was accepted.*\n.*missing: b/);
    expect(vendor.puts()).toHaveLength(2);
  });
});

describe("stale copies", () => {
  onFakeClock();

  test("a write whose reply was lost is not sent again while reads lag", async () => {
    const vendor = fakeVendor();
    vendor.onPut.push(appliedButLost);
    vendor.onGet = times(6, () => []);
    await vendor.open().edit(create("a=1"));
    expect(vendor.puts()).toEqual(["PUT a=1"]);
  });

  test("the wait for reads starts when a slow write ends", async () => {
    const vendor = fakeVendor();
    vendor.onPut.push((real) => sleep(600).then(() => appliedButLost(real)));
    vendor.onGet = times(2, () => []);
    await vendor.open({ lagMs: 500 }).edit(add("a"));
    expect(vendor.puts()).toEqual(["PUT a"]);
  });

  test("after a lost write, what somebody else made under that name is not taken over", async () => {
    const vendor = fakeVendor();
    vendor.onPut.push(() => ((vendor.held = ["a=0"]), Promise.reject(lost)));
    await expect(vendor.open({ lagMs: 20 }).edit(create("a=1"))).rejects.toThrow("a exists");
    expect(vendor.held).toEqual(["a=0"]);
  });

  test("a read-back that is older than the copy we wrote on is not built on", async () => {
    const vendor = fakeVendor("x", "y");
    vendor.onGet.push(asUsual, () => ["x"]);
    await vendor.open().edit(add("a"));
    expect(vendor.puts()).toEqual(["PUT x,y,a"]);
  });

  test("the next holder skips a replaced copy, even after a read has shown the new one", async () => {
    const vendor = fakeVendor();
    await vendor.open().edit(add("a"));
    vendor.onGet = times(5, () => []);
    await vendor.open({ lagMs: 1 }).edit(add("b"));
    expect(vendor.held).toEqual(["a", "b"]);
  });

  test("a refused write does not make a replaced copy trusted again", async () => {
    const vendor = fakeVendor();
    await vendor.open().edit(add("a"));
    vendor.onPut.push(failing(refusal(400)));
    await expect(vendor.open().edit(remove("a"))).rejects.toThrow("refused");
    vendor.onGet.push(() => []);
    await vendor.open().edit(add("b"));
    expect(vendor.held).toEqual(["a", "b"]);
  });

  test("a replaced copy is not trusted for having arrived late", async () => {
    const vendor = fakeVendor();
    await vendor.open({ lagMs: 2000 }).edit(add("a"));
    vendor.onGet.push(() => sleep(2100, []));
    await vendor.open().edit(add("b"));
    expect(vendor.held).toEqual(["a", "b"]);
  });

  test("an earlier content that the console put back is accepted in the end", async () => {
    const vendor = fakeVendor();
    await vendor.open({ lagMs: 400 }).edit(add("a"));
    vendor.held = [];
    await vendor.open().edit(add("b"));
    expect(vendor.held).toEqual(["b"]);
  });
});

describe("the lock", () => {
  const realLock = { timeoutMs: 60_000 };

  test("nothing is read or written without it, and the next edit tries again", async () => {
    const [vendor, put] = [fakeVendor(), gate()];
    vendor.onPut.push((real) => put.pass().then(real));
    const holder = vendor.open(realLock).edit(add("a"));
    await put.reached;
    const waiter = vendor.open({ timeoutMs: 50 });
    await expect(waiter.edit(add("b"))).rejects.toThrow("waiting for the lock on the list");
    expect(vendor.log).toEqual(["GET", "PUT a"]);
    put.open();
    await holder;
    await waiter.edit(add("c"));
    expect(vendor.held).toEqual(["a", "c"]);
  });

  test("once it is lost, nothing is written", async () => {
    const vendor = fakeVendor();
    vendor.onGet.push((real) => (vendor.leases[0].abort(new RbacError("Lost the lock")), real()));
    await expect(vendor.open(realLock).edit(add("a"))).rejects.toThrow("Lost the lock");
    expect(vendor.puts()).toEqual([]);
  });

  test("its next holder waits for the write of one that lost it in mid-air", async () => {
    const [vendor, put] = [fakeVendor(), gate()];
    vendor.onPut.push((real) => put.pass().then(real));
    const first = vendor.open(realLock).edit(add("a"));
    await put.reached;
    vendor.leases[0].abort(new RbacError("Lost the lock"));
    vendor.onGet.push(asUsual, asUsual, () => (put.open(), []));
    await Promise.all([first, vendor.open(realLock).edit(add("b"))]);
    expect(vendor.puts()).toEqual(["PUT a", "PUT a,b"]);
  });
});
