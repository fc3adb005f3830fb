import * as fs from "node:fs";
import { join } from "node:path";
import { RbacError } from "../../../provider/core/base/errors";
import { aborted, contender, newFolder, take } from "./contenders";

const entry = (folder, kind) =>
  join(
    folder,
    fs.readdirSync(folder).find((name) => name.includes(kind)),
  );
const backdate = (path, ms) => fs.utimesSync(path, new Date(Date.now() - ms), new Date(Date.now() - ms));
const hour = 3_600_000;

function sharedTemp() {
  const TMPDIR = newFolder();
  fs.chmodSync(TMPDIR, 0o1777);
  return { env: { TMPDIR }, folder: join(TMPDIR, "pulumi-saas-rbac-locks") };
}

test("a holder whose entry is removed is notified, without asking", async () => {
  const folder = newFolder();
  const lease = await take({ folder });
  fs.rmdirSync(entry(folder, ".hold."));
  await aborted(lease.signal);
  expect(lease.signal.reason).toBeInstanceOf(RbacError);
  await expect(lease.leave("late")).rejects.toThrow("Lost the lock on the manifest");
  await expect(lease.release()).resolves.toBeUndefined();
});

test("a stalled holder that was replaced can neither write nor free its successor's lock", async () => {
  const folder = newFolder();
  const [stalled, third] = await Promise.all([contender({ folder }), contender({ folder, timeoutMs: 0 })]);
  await stalled.ask("take");
  stalled.child.kill("SIGSTOP");
  backdate(entry(folder, ".hold."), hour);
  const successor = await take({ folder });
  await successor.leave("successor");
  stalled.child.kill("SIGCONT");

  await expect(stalled.ask("leave", "stalled")).rejects.toThrow("Lost the lock");
  await stalled.ask("release");
  await expect(third.ask("take")).rejects.toThrow(`held by process ${process.pid}`);
  expect(fs.readFileSync(entry(folder, ".note"), "utf8")).toBe("successor");
  await successor.release();
});

test("of several processes that find a stale lock at once, no two win", async () => {
  const folder = newFolder();
  const all = await Promise.all([1, 2, 3, 4].map(() => contender({ folder, timeoutMs: 0 })));
  await all[0].ask("take");
  const dead = entry(folder, ".hold.");
  await all[0].ask("release");
  const winnersByRound = [];
  for (let round = 0; round < 60; round++) {
    fs.mkdirSync(dead);
    backdate(dead, hour);
    const results = await Promise.allSettled(all.map((each) => each.ask("take")));
    const winners = all.filter((_, index) => results[index].status === "fulfilled");
    winnersByRound.push(winners.length);
    await Promise.all(winners.map((winner) => winner.ask("release")));
  }
  expect(Math.max(...winnersByRound)).toBe(1);
});

test("reports a note's age, and prunes old notes but nobody else's files", async () => {
  const folder = newFolder();
  const lease = await take({ folder });
  await lease.leave("recent");
  await lease.release();
  const note = entry(folder, ".note");
  backdate(note, hour);
  for (const name of [`${"0".repeat(32)}.note`, "diary.note"]) {
    fs.writeFileSync(join(folder, name), "");
    backdate(join(folder, name), 48 * hour);
  }
  const next = await contender({ folder });
  expect(Math.round((await next.ask("take")).ageMs / hour)).toBe(1);
  await next.ask("release");
  expect(fs.readdirSync(folder).map((name) => join(folder, name))).toEqual([note, join(folder, "diary.note")]);
});

test("the default folder serves a second user, whatever the first one's umask", async () => {
  const { env, folder } = sharedTemp();
  const [first, second] = await Promise.all([contender({}, env), contender({}, env)]);
  await Promise.all([first.ask("become", 60001, newFolder()), second.ask("become", 60002, newFolder())]);
  await first.ask("take");
  await first.ask("leave", "first");
  await first.kill();
  backdate(entry(folder, ".hold."), hour);

  expect(fs.statSync(folder).mode & 0o1777).toBe(0o777);
  expect(fs.statSync(entry(folder, ".note")).mode & 0o777).toBe(0o644);
  expect(await second.ask("take")).toMatchObject({ text: "first" });
  await second.ask("leave", "second");
  expect(fs.readFileSync(entry(folder, ".note"), "utf8")).toBe("second");
});

test("names the setting when the folder cannot be written", async () => {
  const folder = newFolder();
  fs.chmodSync(folder, 0o555);
  const user = await contender({ folder });
  await user.ask("become", 60001, newFolder());
  await expect(user.ask("take")).rejects.toThrow(/the manifest.*permission denied.*saas-rbac:lockDir/);
});

test("refuses a link in place of the default folder, and leaves its target alone", async () => {
  const { env, folder } = sharedTemp();
  const target = newFolder();
  fs.symlinkSync(target, folder);
  const user = await contender({}, env);
  await expect(user.ask("take")).rejects.toThrow(/is a link.*saas-rbac:lockDir/);
  expect(fs.readdirSync(target)).toEqual([]);
  expect(fs.statSync(target).mode & 0o777).toBe(0o700);
});

test("neither reads nor writes through a link in place of a note", async () => {
  const folder = newFolder();
  const target = join(newFolder(), "private");
  fs.writeFileSync(target, "private");
  const lease = await take({ folder });
  await lease.leave("one");
  const note = entry(folder, ".note");
  const link = () => (fs.rmSync(note), fs.symlinkSync(target, note));
  link();
  await lease.leave("two");
  await lease.release();
  expect(fs.readFileSync(target, "utf8")).toBe("private");

  link();
  await expect(take({ folder })).rejects.toThrow("saas-rbac:lockDir");
  expect(fs.readdirSync(folder)).toHaveLength(1);
});
