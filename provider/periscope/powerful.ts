import { type PowerfulTable, row } from "../core";

export const powerful: PowerfulTable = {
  rows: [
    row.builtInRole("Admin", "admin", "has every right on the site"),
    row.grant("privileges: AdminAccess manage_databases", "credentials", "changes the connections to databases"),
    row.grant("privileges: AdminAccess …", "admin", "is one of the site's administrative rights"),
  ],
};
