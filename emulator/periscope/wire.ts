import { type ApiContext, refuse } from "../core/api";
import type { PeriscopeState } from "./state";

export type Context = ApiContext<PeriscopeState>;

export function isDryRun(testMode: string | undefined, state: PeriscopeState): boolean {
  return testMode === "true" && state.options.dryRun === "honoured";
}

/** Ends a write whose checks have passed: carries it out, unless it is a dry run. */
export function commit(c: Context, write: () => Response): Response {
  if (!isDryRun(c.req.query("test_mode"), c.env.state)) return write();
  return c.json({ message: "Action would have completed successfully" }, c.req.method === "POST" ? 201 : 200);
}

/** The cursor names the first item of the page that it leads to. */
export function page<Item>(c: Context, all: Item[], size: number, cursor: (item: Item) => string) {
  const start = c.req.query("next_page_start");
  const from = start ? all.findIndex((item) => cursor(item) === start) : 0;
  if (from < 0) refuse(400, "next_page_start is invalid");
  const next = all[from + size];
  return { items: c.env.mix(all.slice(from, from + size)), next_page_start: next ? cursor(next) : null };
}
