// The names of the databases that grants refer to by id.
import { z } from "zod";
import { idSchema, path, unlessRefused } from "../core";
import type { TreasureData } from "./client";
import { databaseSchema } from "./wire";

/** A name is only a help to the reader, so it is not worth more requests than this. */
const MOST_LOOKUPS = 200;
const AT_ONCE = 8;

const listSchema = z.object({ databases: z.array(z.object({ name: z.string(), id: idSchema.nullish() })) });

/** The documented list has no ids, so each database is read by its name until all of these are found. */
export async function databaseNames(api: TreasureData, ids: string[]): Promise<Map<string, string>> {
  const { databases } = await api.get("list its databases", "/v3/database/list", listSchema);
  const names = new Map(databases.flatMap(({ id, name }) => (id ? [[id, name] as const] : [])));
  const unread = databases.filter(({ id }) => !id).slice(0, MOST_LOOKUPS);
  const read = async ({ name }: { name: string }) => {
    const found = api.get(`find database ${name}`, path`/v3/database/show/${name}`, databaseSchema);
    const database = await unlessRefused(found, 403, 404);
    if (database) names.set(database.id, name);
  };
  while (unread.length > 0 && !ids.every((id) => names.has(id))) await Promise.all(unread.splice(0, AT_ONCE).map(read));
  return names;
}
