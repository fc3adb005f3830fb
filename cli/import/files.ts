import { randomUUID } from "node:crypto";
import { link, open, readFile, rename, rm, stat } from "node:fs/promises";
import { dirname } from "node:path";
import { codeOf, messageOf, quote, RbacError } from "../../provider/core";

/** Finds a mistake in `--out` before any vendor is asked. */
export async function checkModulePath(file: string): Promise<void> {
  if (!/(?<!\.d)\.ts$/.test(file))
    throw new RbacError(`--out must name a .ts file, such as access.ts, not ${quote(file)}.`);
  const folder = await stat(dirname(file)).catch(() => undefined);
  if (!folder?.isDirectory()) throw new RbacError(`--out is in the folder ${dirname(file)}, which does not exist.`);
}

/** `undefined` if there is no such file. */
export async function contentOf(file: string): Promise<string | undefined> {
  try {
    return await readFile(file, "utf8");
  } catch (error) {
    if (codeOf(error) === "ENOENT") return undefined;
    throw new RbacError(`${file} could not be read: ${messageOf(error)}`);
  }
}

export function fileExistsError(file: string): RbacError {
  return new RbacError(
    `${file} exists, and is never overwritten, because the next \`pulumi up\` would then delete the resources that it declares.\n` +
      "Give --out a new name. Nothing was imported.",
  );
}

/** Writes the file atomically, and never replaces an existing one. */
export async function writeNew(file: string, content: string, mode?: number): Promise<void> {
  const draft = `${file}.${randomUUID()}.tmp`;
  try {
    const handle = await open(draft, "wx", mode);
    await handle
      .writeFile(content)
      .then(() => handle.sync())
      .finally(() => handle.close());
    await link(draft, file).catch(async (error: unknown) => {
      if (codeOf(error) === "EEXIST" || (await contentOf(file)) !== undefined) throw fileExistsError(file);
      // Some file systems have no links.
      await rename(draft, file);
    });
  } catch (error) {
    throw error instanceof RbacError ? error : new RbacError(`${file} could not be written: ${messageOf(error)}`);
  } finally {
    await rm(draft, { force: true });
  }
}
