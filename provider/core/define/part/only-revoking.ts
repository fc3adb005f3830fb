// A part can need an update although nobody has edited or refreshed it: an end date has passed, or an entry that it
// handed over is no longer claimed. Such an update only revokes. It must not undo changes that were made in the
// console.
import { canonical } from "../../base/json";
import { listing } from "../../base/messages";
import { storeAll, type Values } from "../../fields/field";
import { endOf } from "../../fields/subjects";
import type { Context, ListedEntry, State } from "../../resource/resource-type";
import type { Holdings, Resolution } from "./definition";
import type { Part } from "./part";

/** The same state without these entries. */
export function withoutEntries(part: Part, state: State, removed: ListedEntry[]): State {
  const { fields, entriesField } = part.definition;
  const names = new Set(removed.map(({ name }) => name));
  const stored = Object.entries(storeAll(fields, state.spec)[entriesField] ?? {});
  const entries = fields[entriesField]?.load(Object.fromEntries(stored.filter(([name]) => !names.has(name))));
  return {
    spec: { ...state.spec, [entriesField]: entries },
    listed: state.listed?.filter(({ name }) => !names.has(name)),
  };
}

/**
 * Whether `spec` equals state, apart from entries that have ended. If a refresh or a failed write found a missing or
 * unmanaged member, state records that. The two then differ, and the update makes all its usual changes.
 */
export function isOnlyRevoking(part: Part, spec: Values, state: State | undefined): boolean {
  const { fields } = part.definition;
  const tree = part.tree(spec);
  const leaving = state?.listed?.filter(({ name }) => !(name in tree)) ?? [];
  const isOver = ({ until, handedOver }: ListedEntry) => handedOver ?? endOf(until) <= Date.now();
  if (!state || state.unconfirmed || leaving.length === 0 || !leaving.every(isOver)) return false;
  const rest = withoutEntries(part, state, leaving);
  return (
    rest.listed?.filter(({ handedOver }) => !handedOver).length === Object.keys(tree).length &&
    canonical(storeAll(fields, rest.spec)) === canonical(storeAll(fields, spec))
  );
}

/**
 * The listed names that a revoke-only update does not look up or add, although the vendor does not have them as listed.
 */
export async function leftAlone(
  part: Part,
  context: Context,
  { id, held, spec, state }: { id: string; held: Holdings; spec: Values; state?: State },
): Promise<Map<string, Resolution>> {
  const { resolver, noun } = part.definition;
  const tree = part.tree(spec);
  const untouched = new Map<string, Resolution>();
  for (const { name, id: entryId = name, gone, pending } of state?.listed ?? []) {
    if (!(name in tree) || canonical(held.byId.get(entryId)?.grants) === canonical(tree[name])) continue;
    // An entry that this same run removes or creates again is not drift.
    const isReleased = part.claimKeys(id, [name, entryId]).some((key) => context.claims.releasedBy(key));
    if (isReleased || (gone && (await resolver.isComingBack?.(context, name)))) continue;
    untouched.set(name, { kind: gone ? (pending ? "pending" : "gone") : "drifted" });
  }
  const drifted = [...untouched].flatMap(([name, { kind }]) => (kind === "drifted" ? name : []));
  if (drifted.length > 0 && !held.truncationError) {
    context.warn(
      `${noun} ${id} was changed outside Pulumi for ${listing(drifted)}. This update only revokes, and does not undo that. ` +
        "To restore what the program lists, run `pulumi up --refresh`.",
    );
  }
  return untouched;
}
