import { builtInRole, grant, type PowerfulTable } from "../core/oversight/powerful";
import type { Periscope } from "./client";
import { isBuiltIn } from "./wire";

export const powerful: PowerfulTable<Periscope> = {
  rows: [
    builtInRole("Admin", "admin", "has every right on the site"),
    grant("privileges: AdminAccess manage_databases", "credentials", "changes the connections to databases"),
    grant("privileges: AdminAccess …", "admin", "is one of the site's administrative rights"),
  ],
  builtInName: async (api, id) => (await api.roles.get()).find((role) => role.id === id && isBuiltIn(role))?.name,
};
