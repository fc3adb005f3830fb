import { type ApiContext, queryNumber, refuse } from "../core/api";
import { byId } from "../core/lists";
import type { EvrythngRole, EvrythngState } from "./state";

export type Context = ApiContext<EvrythngState>;

export const builtInIds = ["admin", "none", "base_app_user"];

export function findRole(c: Context): EvrythngRole {
  return byId(c.env.state.roles, c.req.param("role") ?? "") ?? refuse(404, "Role not found");
}

export function findCustomRole(c: Context): EvrythngRole {
  const role = findRole(c);
  return builtInIds.includes(role.id) ? refuse(403, `The predefined role ${role.id} cannot be changed`) : role;
}

/** One page, newest first unless asked otherwise. Sets the `Link` header while more remain. */
export function page<Item>(c: Context, all: Item[], { sortable = true } = {}): Item[] {
  const perPage = queryNumber(c, "perPage", 30, 1);
  if (perPage > 100) refuse(400, "perPage must be between 1 and 100");
  const order = (sortable ? c.req.query("sortOrder") : undefined) ?? "DESCENDING";
  if (order !== "ASCENDING" && order !== "DESCENDING") refuse(400, "sortOrder must be ASCENDING or DESCENDING");
  const from = queryNumber(c, "nextPageToken", 0);
  const to = from + perPage;
  if (to < all.length) {
    const query = new URLSearchParams({ ...c.req.query(), perPage: String(perPage), nextPageToken: String(to) });
    if (c.env.state.options.nextLinkScopes === "lost") query.delete("withScopes");
    c.header("Link", `<${encodeURIComponent(`${c.env.base}${c.req.path}?${query.toString()}`)}>; rel="next"`);
  }
  return c.env.mix(order === "ASCENDING" ? all.slice(from, to) : all.slice(-to, -from || undefined).reverse());
}
