import { randomBytes } from "node:crypto";
import { closeSync, constants, fchmodSync, lstatSync, mkdirSync, openSync } from "node:fs";
import { lstat, open, readdir, rename, rmdir, unlink } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { codeOf } from "../base/errors";
import { noteLifeMs } from "./layer";
import type { Lease } from "./lease";

// Other users can write to the folder, so it is flat and no link in it is ever followed.

export function unlessMissing(error: unknown): undefined {
  if (codeOf(error) !== "ENOENT") throw error;
}

export function folderPath(chosen: string | undefined): string {
  return resolve(chosen ?? join(tmpdir(), "pulumi-saas-rbac-locks"));
}

/** Makes the folder if it is missing. One that the user chose keeps its permissions. */
export function prepareFolder(chosen: string | undefined): void {
  const folder = folderPath(chosen);
  if (chosen !== undefined) return void mkdirSync(folder, { recursive: true });

  if (!lstatSync(folder, { throwIfNoEntry: false })) mkdirSync(folder, { recursive: true });
  const found = lstatSync(folder);
  if (!found.isDirectory()) throw new Error("it is a link or a file, not a folder");
  // Everyone may write to the folder, whatever the umask. It is not sticky, because a user must be able to clear
  // another user's dead lock.
  if (found.uid !== process.getuid?.() || (found.mode & 0o1777) === 0o777) return;
  const handle = openSync(folder, constants.O_RDONLY | constants.O_DIRECTORY | constants.O_NOFOLLOW);
  try {
    fchmodSync(handle, 0o777);
  } finally {
    closeSync(handle);
  }
}

export async function readNote(folder: string, id: string): Promise<Lease["note"]> {
  const path = join(folder, `${id}.note`);
  // Without O_NONBLOCK, a pipe of that name would hang the open.
  const file = await open(path, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK).catch(unlessMissing);
  if (!file) return undefined;
  try {
    const found = await file.stat();
    if (!found.isFile()) throw new Error(`${path} is not a plain file`);
    return { text: await file.readFile("utf8"), ageMs: Math.max(0, Date.now() - found.mtimeMs) };
  } finally {
    await file.close();
  }
}

export async function writeNote(folder: string, id: string, text: string): Promise<void> {
  const draft = join(folder, `${id}.draft.${randomBytes(8).toString("hex")}`);
  const file = await open(draft, "wx");
  try {
    await file
      .writeFile(text)
      .then(() => file.chmod(0o644))
      .finally(() => file.close());
    await rename(draft, join(folder, `${id}.note`));
  } catch (error) {
    await unlink(draft).catch(() => {});
    throw error;
  }
}

const pruned = new Set<string>();

/** Removes old notes and the files of killed processes. It runs once in each process. */
export async function prune(folder: string): Promise<void> {
  if (pruned.has(folder)) return;
  pruned.add(folder);
  const ours = (await readdir(folder)).filter((name) => /^[0-9a-f]{32}\.(note$|(draft|hold|wait)\.)/.test(name));
  await Promise.allSettled(
    ours.map(async (name) => {
      const path = join(folder, name);
      const found = await lstat(path);
      if (Date.now() - found.mtimeMs > noteLifeMs) await (found.isDirectory() ? rmdir(path) : unlink(path));
    }),
  );
}
