import { access, writeFile } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { codeOf, messageOf, RbacError } from "../provider/core";

function refuse(file: string, error: unknown): never {
  const reason = codeOf(error) === "ENOENT" ? "its folder does not exist" : messageOf(error);
  throw new RbacError(`The report cannot be written to ${file}: ${reason}.`);
}

/** A large audit takes minutes, so a mistyped folder should not show only at its end. */
export async function checkWritable(file: string | undefined): Promise<void> {
  if (file !== undefined) await access(dirname(resolve(file))).catch((error) => refuse(file, error));
}

/** A new file is for its owner alone, since it maps everyone's access. */
export async function deliver(text: string, file: string | undefined): Promise<void> {
  if (file !== undefined) return writeFile(file, text, { mode: 0o600 }).catch((error) => refuse(file, error));
  await new Promise<void>((done, fail) => {
    // A reader such as `head` may leave early.
    process.stdout.once("error", (error: Error) => (codeOf(error) === "EPIPE" ? done() : fail(error)));
    process.stdout.write(text, (error) => error ?? done());
  });
}
