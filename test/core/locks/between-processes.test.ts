import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { startPostgres } from "../../support/postgres";
import { contender, newFolder } from "./contenders";

let postgres;
let databases = 0;
beforeAll(async () => (postgres = await startPostgres()));
afterAll(() => postgres.stop());

async function oneMachine() {
  const folder = newFolder();
  return (options = {}) => contender({ folder, ...options });
}

async function manyMachines() {
  const name = `locks${++databases}`;
  await postgres.query(`CREATE DATABASE ${name}`);
  return (options = {}) => contender({ folder: newFolder(), url: postgres.url.replace(/\w+$/, name), ...options });
}

describe.each([
  ["with one lock folder", oneMachine],
  ["with PostgreSQL and separate lock folders", manyMachines],
])("%s", (_, setUp) => {
  async function counter() {
    const file = join(newFolder(), "count");
    writeFileSync(file, "0");
    return file;
  }

  test.concurrent("processes that start at once lose none of each other's changes", async () => {
    const [start, file] = [await setUp(), await counter()];
    const all = await Promise.all([start(), start(), start(), start()]);
    await Promise.all(all.map((each) => each.ask("count", file, 25)));
    expect(readFileSync(file, "utf8")).toBe("100");
  });

  test.concurrent("a killed holder's lock and note pass to its waiters, one at a time", async () => {
    const [start, file] = [await setUp(), await counter()];
    const [holder, first, ...rest] = await Promise.all([start(), start(), start(), start(), start()]);
    await holder.ask("take");
    await holder.ask("leave", "last words");
    const taken = first.ask("take");
    await first.notice;
    const counted = Promise.all(rest.map((each) => each.ask("count", file, 5)));
    await holder.kill();
    expect(await taken).toEqual({ text: "last words", ageMs: expect.any(Number) });
    await Promise.all(rest.map((each) => each.notice));
    expect(readFileSync(file, "utf8")).toBe("0");
    await first.kill();
    await counted;
    expect(readFileSync(file, "utf8")).toBe("15");
  });

  test.concurrent("a slow holder keeps the lock, and a waiter names it and then gives up", async () => {
    const start = await setUp();
    // Longer than it takes a dead holder's lock to go stale.
    const [holder, waiter, next] = await Promise.all([start(), start({ timeoutMs: 12_000 }), start()]);
    await holder.ask("take");
    const who = `the lock on the manifest, held by process ${holder.child.pid} of user`;
    await expect(waiter.ask("take")).rejects.toThrow(
      new RegExp(`after 12 s waiting for ${who}.*saas-rbac:lockTimeout`),
    );
    expect(await waiter.notice).toContain(`Waiting for ${who}`);
    await holder.ask("leave", "still mine");
    await holder.ask("release");
    expect(await next.ask("take")).toMatchObject({ text: "still mine" });
  });

  test.concurrent("a waiter goes before a holder that takes the lock again and again", async () => {
    const start = await setUp();
    const [hog, waiter] = await Promise.all([start(), start()]);
    await hog.ask("take");
    await hog.ask("leave", "0");
    const taken = waiter.ask("take");
    await waiter.notice;
    void hog.ask("hog");
    expect(await taken).toMatchObject({ text: "0" });
    await hog.kill();
  });

  test.concurrent("a killed waiter does not block the queue", async () => {
    const start = await setUp();
    const [holder, waiter, next] = await Promise.all([start(), start(), start()]);
    await holder.ask("take");
    void waiter.ask("take");
    await waiter.notice;
    await waiter.kill();
    await holder.ask("release");
    await expect(next.ask("take")).resolves.toBeUndefined();
  });

  test.concurrent("a held lock does not keep its process alive, and ends with it", async () => {
    const start = await setUp();
    const [holder, next] = await Promise.all([start(), start()]);
    await holder.ask("take");
    holder.child.disconnect();
    expect(await holder.exited).toEqual([0, null]);
    await expect(next.ask("take")).resolves.toBeUndefined();
  });
});
