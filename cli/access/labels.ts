import { RbacError, type VendorModule } from "../../provider/core";
import type { GrantLabels } from "./model";

/**
 * Returns labels such as `permissions: Databases query sales (201)`. If a name cannot be read, the grant gets no label,
 * and reports show its id.
 */
export async function readGrantLabels({ people }: VendorModule, api: unknown, grants: string[]): Promise<GrantLabels> {
  if (!people.idsInGrants) return new Map();
  const { pattern, names: readNames } = people.idsInGrants;
  const matches = [...new Set(grants)].flatMap((grant) => {
    const [, before, id, after = ""] = pattern.exec(grant) ?? [];
    return id === undefined ? [] : { grant, before, id, after };
  });
  if (matches.length === 0) return new Map();
  const ids = matches.map(({ id }) => id);
  const names = await readNames(api, ids).catch((error: unknown) => {
    if (!(error instanceof RbacError)) throw error;
    return new Map<string, string>();
  });
  return new Map(
    matches.flatMap(({ grant, before, id, after }) =>
      names.has(id) ? [[grant, `${before}${names.get(id)} (${id})${after}`]] : [],
    ),
  );
}
