import { RbacError } from "../base/errors";

const MAX_PAGES = 10_000;

export interface Page<T> {
  items: T[];
  /** The cursor of the page after this one. */
  next?: string;
}

/**
 * Reads a whole list, without duplicates. A list that may be incomplete is an error, because a missing item would be
 * treated as deleted.
 */
export async function allPages<T>(
  /** Names the list in messages, such as `Periscope's user list`. */
  list: string,
  idOf: (item: T) => string,
  readPage: (cursor: string | undefined, soFar: ReadonlyMap<string, T>) => Promise<Page<T>>,
): Promise<T[]> {
  const items = new Map<string, T>();
  const cursors = new Set<string>();
  let cursor: string | undefined;
  while (cursors.size < MAX_PAGES) {
    const page = await readPage(cursor, items);
    for (const item of page.items) items.set(idOf(item), item);
    if (!page.next) return [...items.values()];
    if (cursors.has(page.next)) break;
    cursors.add((cursor = page.next));
  }
  throw new RbacError(`${list} could not be read to its end: its pages repeat in a loop.\nTry again later.`);
}
