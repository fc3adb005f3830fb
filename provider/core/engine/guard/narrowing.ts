// Takes what is held back out of a resource's arguments. The ordinary write then does the rest, removals included, and
// stores what it really did. So the next preview finds the difference again.
import { isRecord } from "../../base/json";
import type { Fact } from "../../fields/changes";
import { loadAll, storeAll, type Values } from "../../fields/field";
import { endOf, leafOf } from "../../fields/subjects";
import type { ResourceType } from "../../resource/resource-type";

export interface Narrowing {
  /** Grants, and the subjects of a binding, that are not to be given. */
  without: Pick<Fact, "field" | "grant">[];
  /** Grants that are to stay, although the program no longer has them. */
  keeping: Pick<Fact, "field" | "grant">[];
  /** By subject, the end date that it is to have instead. */
  ends: Map<string, string>;
}

/** A branch that is left empty stays, since an empty set still clears what the vendor has. */
function branchAt(tree: Values, [key, ...rest]: string[]): Values {
  if (key === undefined) return tree;
  return branchAt((tree[key] = isRecord(tree[key]) ? tree[key] : {}), rest);
}

export function narrowed({ fields, entriesField = "" }: ResourceType, spec: Values, narrowing: Narrowing): Values {
  const stored: Values = storeAll(fields, spec);
  for (const { field, grant = [] } of narrowing.without)
    delete branchAt(stored, [field, ...grant.slice(0, -1)])[grant.at(-1) ?? ""];
  for (const { field, grant = [] } of narrowing.keeping)
    branchAt(stored, [field, ...grant.slice(0, -1)])[grant.at(-1) ?? ""] = true;
  for (const [name, end] of narrowing.ends) {
    const subjects = branchAt(stored, [entriesField]);
    if (endOf(end) <= Date.now()) delete subjects[name];
    else if (name in subjects) subjects[name] = leafOf(end);
  }
  return loadAll(fields, stored);
}
