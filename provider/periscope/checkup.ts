import { type Checkup, readFirst } from "../core";
import type { Periscope } from "./client";
import { probe } from "./probe";

export const checkup: Checkup<Periscope> = {
  signIn: "key",
  endpoints: [
    { name: "GET /api/v1/roles", read: (api) => api.roles.get() },
    { name: "GET /api/v1/roles/{id}", read: (api) => readFirst(api.roles.get(), ({ id }) => api.role(id)) },
    { name: "GET /api/v2/users", read: (api) => api.users.all() },
    { name: "GET /api/v2/users/{id}", read: (api) => readFirst(api.users.all(), ({ id }) => api.users.byId(id, true)) },
    { name: "GET /api/v1/dashboards", read: (api) => api.dashboards.get() },
  ],
  probe,
};
