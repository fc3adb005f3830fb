// One `saas-rbac apply` is several processes: the preview, the CLI and the update. A list that a vendor allows to be
// read only rarely is read by the first of them, and kept for the others in the command's private folder.
import { createHash } from "node:crypto";
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { z } from "zod";
import { RbacError, RequestError } from "../base/errors";
import { parseJson } from "../base/json";

/** Names the private folder, while `saas-rbac plan` or `apply` is running. */
export const PLAN_FOLDER = "SAAS_RBAC_PLAN_FOLDER";

const savedSchema = z.union([z.object({ error: z.string() }), z.object({ value: z.unknown() })]);

/**
 * Reads once for the whole command. A failure is saved too, because asking again may only prolong a rate limit. `read`
 * must return plain JSON.
 */
export async function oncePerCommand<T>(folder: string | undefined, key: string, read: () => Promise<T>): Promise<T> {
  if (!folder) return read();
  const file = join(folder, `read-${createHash("sha256").update(key).digest("hex")}`);
  const saved = savedSchema.safeParse(parseJson(await readFile(file, "utf8").catch(() => ""))).data;
  if (saved && "error" in saved) throw new RequestError(saved.error);
  if (saved) return saved.value as T;
  const save = (result: z.infer<typeof savedSchema>) => writeFile(file, JSON.stringify(result), { mode: 0o600 });
  try {
    const value = await read();
    await save({ value });
    return value;
  } catch (error) {
    if (error instanceof RbacError) await save({ error: error.message });
    throw error;
  }
}
