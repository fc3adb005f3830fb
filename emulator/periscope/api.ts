import { createApi, refuse } from "../core/api";
import { roleRoutes } from "./roles";
import type { PeriscopeState } from "./state";
import { userRoutes } from "./users";
import { page } from "./wire";

export const api = createApi<PeriscopeState>(({ message }) => ({ message }));

api.use(async (c, next) => {
  const { credentials, options } = c.env.state;
  if (c.req.header("http-x-partner-auth") !== `${credentials.site}:${credentials.apiKey}`) refuse(403, "Forbidden");
  if (!options.apiEnabled) refuse(404, "Not Found");
  await next();
});

userRoutes(api);
roleRoutes(api);

api.get("/api/v1/dashboards", (c) => {
  const { dashboards, options } = c.env.state;
  const { items, next_page_start } = page(c, dashboards, options.pageSize, (dashboard) => dashboard.id);
  return c.json({ next_page_start, total_items: dashboards.length, items_this_page: items.length, dashboards: items });
});
