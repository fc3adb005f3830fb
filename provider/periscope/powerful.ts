import { type PowerfulTable, row } from "../core";

export const powerful: PowerfulTable = {
  rows: [
    row.builtInRole("Admin", "admin", "has every right on the site"),
    row.grant("privileges: AdminAccess manage_databases", "credentials", "changes the connections to databases"),
    row.grant("privileges: AdminAccess …", "admin", "is one of the site's administrative rights"),
    row.grant("privileges: Dashboard create_sql_charts", "personal data", "runs SQL on the connected databases"),
    row.grant("privileges: Dashboard shared_dashboards", "personal data", "shares dashboards outside the site"),
  ],
  // Even on a single dashboard, these rights give access to the databases or share data outside the site.
  respell: (text) => text.replace(/^dashboards: .* /, "privileges: Dashboard "),
};
