import { type Api, queryNumber, refuse } from "../core/api";
import { byId, unique } from "../core/lists";
import type { AdobePermissionSet, AdobeState } from "./state";
import { administration, type Context, pageLimit, requireRight, requireSandbox } from "./wire";

const sandboxManagement = "/data/foundation/sandbox-management";

export function lookupRoutes(api: Api<AdobeState>): void {
  api.get(`${administration}/products`, (c) => {
    requireRight(c.env.state.options.permissionSetsReadable);
    return c.json({ products: c.env.state.products.map(({ id, name, serviceCode }) => ({ id, name, serviceCode })) });
  });

  api.get(`${administration}/products/:product/permission-sets`, (c) => c.json({ "permission-sets": setsOf(c) }));

  api.get(`${administration}/products/:product/categories`, (c) =>
    c.json({ categories: unique(setsOf(c).map((set) => set.category)).map((name) => ({ name })) }),
  );

  api.get(`${sandboxManagement}/sandboxes`, (c) => {
    requireRight(c.env.state.options.sandboxesReadable);
    return sandboxPage(c, () => true);
  });

  // The caller's own sandboxes, which take no right to list.
  api.get(sandboxManagement, (c) => {
    const { roles, credentials } = c.env.state;
    const held = roles.filter((role) => role.subjects.some((one) => one.subjectId === credentials.technicalAccountId));
    return sandboxPage(c, (name) => held.some((role) => role.sandboxes.includes(name)));
  });

  for (const kind of ["core", "custom"] as const) {
    api.get(`/data/foundation/dulepolicy/labels/${kind}`, (c) => {
      requireRight(c.env.state.options.labelsReadable);
      requireSandbox(c.env.state, c.req.header("x-sandbox-name"));
      const all = c.env.state.labels[kind];
      const start = c.req.query("start");
      const from = start === undefined ? 0 : all.findIndex(({ name }) => name === start);
      if (from < 0) refuse(400, "start is not a cursor of this list");
      const to = from + pageLimit(c);
      const children = c.env.mix(all.slice(from, to));
      return c.json({ children, _page: { count: children.length, next: all[to]?.name } });
    });
  }
}

function setsOf(c: Context): AdobePermissionSet[] {
  requireRight(c.env.state.options.permissionSetsReadable);
  const product = byId(c.env.state.products, c.req.param("product") ?? "") ?? refuse(404, "Product not found");
  return c.env.mix(product["permission-sets"]);
}

function sandboxPage(c: Context, shows: (name: string) => boolean): Response {
  if ((c.req.query("limit") === undefined) !== (c.req.query("offset") === undefined)) {
    refuse(400, "limit and offset must be sent together");
  }
  const [limit, offset] = [queryNumber(c, "limit", 50, 1), queryNumber(c, "offset", 0)];
  const all = c.env.state.sandboxes.filter(({ name }) => shows(name));
  const sandboxes = c.env.mix(all.slice(offset, offset + limit));
  const link = (at: number) => ({ href: `${c.env.base}${c.req.path}?limit=${limit}&offset=${at}`, templated: false });
  const next = offset + limit < all.length ? link(offset + limit) : undefined;
  return c.json({ sandboxes, _page: { limit, count: sandboxes.length }, _links: { page: link(offset), next } });
}
