import { randomBytes } from "node:crypto";
import { lstat as stat, lutimes as utimes, mkdir, rmdir, rmdirSync } from "node:fs";
import * as files from "node:fs/promises";
import { join } from "node:path";
import { codeOf, messageOf, RbacError } from "../base/errors";
import { folderPath, prepareFolder, prune, readNote, unlessMissing, writeNote } from "./folder";
import { type Attempt, type HeldLock, userName } from "./layer";

// With one lock file for all, two waiters can both find it stale, and the slower then removes the faster's new one.
// So each contender makes an entry whose name is never used again, which proper-lockfile keeps fresh:
//   <id>.hold.<time>.<pid>.<user>.<random>  whoever makes one and then sees no other has the lock
//   <id>.wait.<time>.<pid>.<user>.<random>  a place in the queue, which only decides who may try next

const staleMs = 8_000;
const heartbeatMs = 1_000;
/** Skipping a silent waiter only costs that waiter its turn, so this limit is shorter. */
const silentWaiterMs = 3_000;

const withoutFollowingLinks = { mkdir, rmdir, rmdirSync, stat, utimes };

let library: Promise<typeof import("proper-lockfile")> | undefined;
const loadLibrary = () => (library ??= import("proper-lockfile"));

type Remove = () => Promise<void>;

async function addEntry(path: string, onCompromised: () => void): Promise<Remove> {
  const { lock } = await loadLibrary();
  const timing = { stale: staleMs, update: heartbeatMs };
  const remove = await lock(path, {
    ...timing,
    lockfilePath: path,
    realpath: false,
    fs: withoutFollowingLinks,
    onCompromised,
  });
  // An entry that cannot be removed goes stale.
  return () => remove().catch(() => {});
}

/**
 * Returns the entries of live processes, oldest first. Stale entries are removed, which is also how a stalled process
 * learns that it lost the lock.
 */
async function liveEntries(folder: string, id: string): Promise<{ holders: string[]; waiters: string[] }> {
  const live = { holders: [] as string[], waiters: [] as string[] };
  for (const name of (await files.readdir(folder)).sort()) {
    const holds = name.startsWith(`${id}.hold.`);
    if (!holds && !name.startsWith(`${id}.wait.`)) continue;
    const found = await files.lstat(join(folder, name)).catch(unlessMissing);
    if (!found?.isDirectory()) continue;
    // A time in the future means that the clock was set back.
    const silence = Math.abs(Date.now() - found.mtimeMs);
    if (silence > staleMs) await files.rmdir(join(folder, name)).catch(holds ? unlessMissing : () => {});
    else if (holds) live.holders.push(name);
    else if (silence < silentWaiterMs) live.waiters.push(name);
  }
  return live;
}

function describe(entry: string | undefined): string {
  const [, pid, user] = /\.(\d+)\.(\w+)\.\w+$/.exec(entry ?? "") ?? [];
  return pid ? `process ${pid} of user ${user} on this machine` : "another process on this machine";
}

function entryName(id: string, kind: "hold" | "wait"): string {
  return [id, kind, Date.now(), process.pid, userName(), randomBytes(8).toString("hex")].join(".");
}

async function tryToHold(folder: string, id: string, onCompromised: () => void) {
  const name = entryName(id, "hold");
  const path = join(folder, name);
  const remove = await addEntry(path, onCompromised);
  let alone = false;
  try {
    const { holders } = await liveEntries(folder, id);
    alone = holders.length === 1 && holders[0] === name;
  } finally {
    if (!alone) await remove();
  }
  return alone ? { path, remove } : undefined;
}

async function waitToHold(folder: string, { id, pause }: Attempt, onCompromised: () => void) {
  const place = entryName(id, "wait");
  let leaveQueue: Remove | undefined;
  try {
    for (;;) {
      const { holders, waiters } = await liveEntries(folder, id);
      const ahead = holders[0] ?? waiters.find((waiter) => waiter !== place && (!leaveQueue || waiter < place));
      const held = ahead ? undefined : await tryToHold(folder, id, onCompromised);
      if (held) return held;
      leaveQueue ??= await addEntry(join(folder, place), () => (leaveQueue = undefined));
      await pause(() => describe(ahead));
    }
  } finally {
    await leaveQueue?.();
  }
}

export async function takeFileLock(attempt: Attempt, chosenFolder: string | undefined): Promise<HeldLock> {
  // The library is loaded first, so that a broken installation is not reported as a problem with the folder.
  await loadLibrary();
  const folder = folderPath(chosenFolder);
  const lose = () => attempt.lose(`its entry in ${folder} was removed, or went stale while this process was stalled`);

  function explain(error: unknown): never {
    if (error instanceof RbacError) throw error;
    const sticky = codeOf(error) === "EPERM" ? " A sticky bit stops one user from replacing another's files." : "";
    throw new Error(
      `the lock folder ${folder} cannot be used (${messageOf(error)}).${sticky} Set \`saas-rbac:lockDir\` to a ` +
        "folder that everyone who runs Pulumi on this machine can write to, the same for all of them.",
    );
  }

  async function take() {
    prepareFolder(chosenFolder);
    await prune(folder);
    return waitToHold(folder, attempt, lose);
  }
  const { path, remove } = await take().catch(explain);

  async function stillHeld() {
    const found = await files.lstat(path).catch(unlessMissing);
    if (!found) lose();
    return Boolean(found);
  }

  async function leaveNote(text: string) {
    if (!(await stillHeld())) return;
    await writeNote(folder, attempt.id, text);
    // If the lock is still held after the write, the next holder is sure to see the note.
    await stillHeld();
  }

  return {
    readNote: () => readNote(folder, attempt.id).catch(explain),
    leaveNote: (text) => leaveNote(text).catch(explain),
    release: remove,
  };
}
