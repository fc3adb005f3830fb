// An application-user role's permissions are paths, each with some of the letters c, r, u and d.
import { z } from "zod";
import { didYouMean, field, isRecord, listing, type Problem, quote, unlessRefused } from "../core";
import { type Evrythng, rolePath } from "./client";
import { pathGrantSchema } from "./wire";

const VERBS = ["create", "read", "update", "delete"];

/** Every role has these, and they cannot be changed. */
const DEFAULTS = new Map([
  ["/access$", "r"],
  ["/accesses", "crd"],
  ["/auth/all/logout", "c"],
  ["/rateLimits$", "r"],
  ["/roles", "r"],
]);

interface Grant {
  path: string;
  access: string;
}

const verbsIn = (access: string) => VERBS.filter((verb) => access.includes(verb.charAt(0)));

export const pathGrantsField = field.grants<Grant[]>({
  schema: z.array(
    z.strictObject({
      path: z.string().startsWith("/", "must start with /"),
      access: z
        .string()
        .refine(
          (access) => /^[crud]+$/.test(access),
          'must be some of the letters c, r, u and d (create, read, update, delete), such as "ru"',
        ),
    }),
  ),
  empty: [],
  store: (list) =>
    field.groupedSets(
      list.flatMap(({ path, access }) =>
        verbsIn(access).flatMap((verb) =>
          DEFAULTS.get(path)?.includes(verb.charAt(0)) ? [] : [[path, verb] as const],
        ),
      ),
    ),
  load: (stored) =>
    isRecord(stored) && Object.values(stored).every(isRecord)
      ? Object.entries(stored).map(([path, verbs]) => ({
          path,
          access: VERBS.flatMap((verb) => (isRecord(verbs) && verb in verbs ? verb.charAt(0) : [])).join(""),
        }))
      : stored,
});

const collectionOf = (path: string) => /^\/[\w-]+(?=$|[/$])/.exec(path)?.[0];

/**
 * A role cannot grant more than `base_app_user`. The syntax of paths is not documented, so a grant is refused only if the
 * base role lacks its whole collection, or lacks one of its letters everywhere in that collection.
 */
export async function beyondBaseRole(api: Evrythng, wanted: Grant[] = [], before: Grant[] = []): Promise<Problem[]> {
  const added = wanted.filter(({ path, access }) => !before.some((old) => old.path === path && old.access === access));
  if (added.length === 0) return [];
  const base = await unlessRefused(
    api.all("base permissions", `${rolePath("base_app_user")}/permissions`, pathGrantSchema),
    400,
    403,
    404,
  );
  if (!base?.length || base.some(({ path }) => collectionOf(path) === undefined)) return [];
  const collections = [...new Set(base.flatMap(({ path }) => collectionOf(path) ?? []))].sort();
  return added.flatMap(({ path, access }) => {
    const collection = collectionOf(path);
    const allowed = base.flatMap((grant) => (collectionOf(grant.path) === collection ? verbsIn(grant.access) : []));
    const excess = verbsIn(access).filter((verb) => !allowed.includes(verb));
    if (collection === undefined || excess.length === 0) return [];
    const advice =
      allowed.length > 0
        ? "Remove that letter from access."
        : didYouMean(collection, collections, `It has access to ${listing(collections)}.`);
    return {
      property: "permissions",
      reason: `permissions: base_app_user cannot ${excess.join(" or ")} ${quote(path)}, so no role can. ${advice}`,
    };
  });
}
