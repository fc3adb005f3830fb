const dashboard = [
  "read_dashboards",
  "create_dashboards",
  "create_sql_charts",
  "create_discovery_charts",
  "edit_chart_as_copy",
  "edit_dashboard_settings",
  "edit_dashboard_official_status",
  "clone_dashboards",
  "archive_dashboards",
  "download_pdf",
  "shared_dashboards",
  "email_reports",
];

/** The vendor publishes no full list; these are the names that its examples and customers' scripts show. */
export const permissionNames = { AdminAccess: ["view_cached_tables", "manage_databases"], Dashboard: dashboard };

export const everyoneId = "role-everyone";
export const adminId = "role-admin";

/** Only the names are documented. What each one grants is made up. */
export const builtInRoles: { id: string; name: string; grants: Record<string, string[]> }[] = [
  { id: adminId, name: "Admin", grants: permissionNames },
  { id: everyoneId, name: "Everyone", grants: { Dashboard: ["read_dashboards"] } },
  { id: "role-analyst", name: "Analyst", grants: { Dashboard: dashboard.slice(0, 4) } },
  { id: "role-business-user", name: "Business User", grants: { Dashboard: ["read_dashboards", "download_pdf"] } },
  { id: "role-read", name: "Read", grants: { Dashboard: ["read_dashboards"] } },
];
