import { byCodePoint, isRecord, mapValues } from "../base/json";

/**
 * How grants are stored: maps whose leaves are `true`. The engine compares lists by position and maps by key,
 * so only this form previews as one `+` or `-` line for each grant.
 */
export interface GrantTree {
  [key: string]: true | GrantTree;
}

export function grantSet(keys: Iterable<string>): GrantTree {
  return Object.fromEntries([...keys].sort().map((key) => [key, true]));
}

/** Returns the keys of a stored set. Any other value is returned unchanged, for the schema to check. */
export function keysOfSet(stored: unknown): unknown {
  return isRecord(stored) && Object.values(stored).every((leaf) => leaf === true) ? Object.keys(stored).sort() : stored;
}

/** Returns the path to each grant. A subject's leaf may contain its end date. */
export function grantPaths(tree: unknown): string[][] {
  if (!isRecord(tree)) return [];
  return Object.entries(tree).flatMap(([key, branch]) =>
    !isRecord(branch) ? [[key]] : grantPaths(branch).map((rest) => [key, ...rest]),
  );
}

/** The grants of a tree that `keep` accepts, by their paths. */
export function filterGrants(tree: GrantTree, keep: (path: string[]) => boolean, above: string[] = []): GrantTree {
  return Object.fromEntries(
    Object.entries(tree).flatMap(([key, branch]): [string, true | GrantTree][] => {
      const path = [...above, key];
      if (branch === true) return keep(path) ? [[key, true]] : [];
      const kept = filterGrants(branch, keep, path);
      return Object.keys(kept).length > 0 ? [[key, kept]] : [];
    }),
  );
}

export function hasGrant(tree: unknown, path: string[]): boolean {
  return path.reduce((branch, key) => (isRecord(branch) ? branch[key] : undefined), tree) === true;
}

/** Every grant that either tree has. */
export function mergeGrants(first: GrantTree, second: GrantTree): GrantTree {
  const merged = mapValues(second, (branch, key) => {
    const other = first[key];
    return branch !== true && isRecord(other) ? mergeGrants(other, branch) : branch;
  });
  return { ...first, ...merged };
}

/** Gathers `[group, grant]` pairs into a tree of sets. */
export function groupedSets(pairs: Iterable<readonly [string, string]>): GrantTree {
  const groups = new Map<string, string[]>();
  for (const [group, grant] of pairs) {
    if (!groups.has(group)) groups.set(group, []);
    groups.get(group)?.push(grant);
  }
  return Object.fromEntries(
    [...groups].sort(([a], [b]) => byCodePoint(a, b)).map(([key, set]) => [key, grantSet(set)]),
  );
}
