/** A shuffle with a fixed seed, so that a failing run can be repeated. */
export function shuffler(): <Item>(items: readonly Item[]) => Item[] {
  let seed = 1;
  const random = () => (seed = (seed * 48271) % 2147483647);
  return (items) =>
    items
      .map((item) => ({ item, rank: random() }))
      .sort((a, b) => a.rank - b.rank)
      .map(({ item }) => item);
}

export function unique<Item>(items: Iterable<Item>): Item[] {
  return [...new Set(items)];
}

export function remove<Item>(items: Item[], item: Item): void {
  const at = items.indexOf(item);
  if (at >= 0) items.splice(at, 1);
}

const positions = new WeakMap<object, Map<string, number>>();
const drift = 64;

function positionsIn(items: { id: string | number }[]): Map<string, number> {
  return new Map(items.map((item, at) => [String(item.id), at]));
}

/**
 * Finds by id without walking the list. Tests edit the lists directly, so a remembered position is only a hint:
 * it is checked on every use, and all are learnt again when it is far out.
 */
export function byId<Item extends { id: string | number }>(items: Item[], id: string | number): Item | undefined {
  const key = String(id);
  const hasId = (item?: Item) => item !== undefined && String(item.id) === key;
  const hint = positions.get(items)?.get(key) ?? -1;
  if (hasId(items[hint])) return items[hint];
  // A removal moves an item down a little, and a new one is near the end. Neither is a reason to index everything.
  const before = (end: number) => items.slice(Math.max(0, end - drift), Math.max(0, end)).findLast(hasId);
  const near = before(hint) ?? before(items.length);
  if (near) return near;
  const found = items.findLast(hasId);
  if (found) positions.set(items, positionsIn(items));
  return found;
}

/** `byId` for a loop, during which the list must not change. Unknown ids cost one walk in all, not one each. */
export function finder<Item extends { id: string | number }>(items: Item[]): (id: string | number) => Item | undefined {
  let exact: Map<string, number> | undefined;
  return (id) => {
    if (exact) return items[exact.get(String(id)) ?? -1];
    const found = byId(items, id);
    if (!found) exact = positionsIn(items);
    return found;
  };
}

/** For seeding and console edits, where a wrong id is a mistake in the test. */
export function mustFind<Item extends { id: string | number }>(items: Item[], id: string | number, kind: string): Item {
  const item = byId(items, id);
  if (!item) throw new Error(`The emulator has no ${kind} with the id "${id}".`);
  return item;
}

export function sameText(a: string, b: string): boolean {
  return a.length === b.length && a.toLowerCase() === b.toLowerCase();
}

/** Counts up from 1 for each kind of object, so that ids are the same in every run. */
export class Serials {
  private readonly last = new Map<string, number>();

  next(kind: string): number {
    const serial = (this.last.get(kind) ?? 0) + 1;
    this.last.set(kind, serial);
    return serial;
  }
}
