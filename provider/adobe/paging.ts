// Adobe's samples disagree on how lists are paged, and its links cannot be fetched as they stand.
import { z } from "zod";
import { RbacError } from "../core/errors";
import type { Call, Http } from "../core/http/client";
import { allPages } from "../core/http/pages";

const signals = z.object({
  _page: z.object({ next: z.union([z.string(), z.number()]).nullish(), limit: z.number().nullish() }).nullish(),
  _links: z.object({ next: z.object({ href: z.string().nullish() }).nullish() }).nullish(),
});

/** The query of the next page, if the reply gives one. */
function cursorIn({ _page, _links }: z.infer<typeof signals>): string | undefined {
  const href = _links?.next?.href ?? "";
  const query = /[{}]/.test(href) ? undefined : href.split("?")[1];
  if (query && new URLSearchParams(query).has("start")) return query;
  const next = _page?.next ?? "";
  return next === "" ? undefined : new URLSearchParams({ start: String(next) }).toString();
}

export interface List<T> extends Pick<Call<unknown>, "path" | "headers"> {
  what: string;
  /** The keys under which the items may come. */
  keys: string[];
  item: z.ZodType<T>;
  idOf(item: T): string;
  /** The list never says that it has ended, so one that gives no cursor is asked until nothing new arrives. */
  silent?: boolean;
}

export function readList<T>(http: Http, list: List<T>): Promise<T[]> {
  const { what, keys, item, path, headers } = list;
  const content = z.union(
    keys.map((key) => z.object({ [key]: z.array(item) }).transform((page) => ({ items: page[key] ?? [] }))),
  );
  const reply = z.intersection(signals, content);
  let hadCursor = false;
  return allPages<T>(
    `Adobe's list of ${what}`,
    (found) => list.idOf(found),
    async (cursor, soFar) => {
      const query = Object.fromEntries(new URLSearchParams(cursor));
      const page = await http.call({ action: `list its ${what}`, path, headers, query, reply });
      const { items } = page;
      const next = items.length > 0 ? cursorIn(page) : undefined;
      hadCursor ||= next !== undefined;
      if (hadCursor) return { items, next };

      const unseen = new Set(items.map((found) => list.idOf(found)).filter((id) => !soFar.has(id))).size;
      const full = items.length === page._page?.limit;
      // A limit this small in Adobe's samples is not a real page size.
      if (unseen === 0 && full && items.length >= 10) {
        throw new RbacError(
          `Adobe's list of ${what} may be cut short: it gave the same full page twice.\nPlease report this, with the output of \`saas-rbac doctor\`.`,
        );
      }
      return { items, next: unseen > 0 && (list.silent || full) ? `start=${soFar.size + unseen}` : undefined };
    },
  );
}
