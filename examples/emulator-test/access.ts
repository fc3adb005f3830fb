import { periscope } from "pulumi-saas-rbac";

export function declareViewers(emails: string[]): void {
  const revenue = periscope.getDashboardOutput({ name: "Revenue" });
  const viewers = new periscope.CustomRole("viewers", {
    name: "Viewers",
    dashboards: [{ dashboardId: revenue.id, permissions: ["read_dashboards"] }],
  });
  new periscope.RoleSubjectBinding("viewers", { roleId: viewers.id, subjects: emails.map((email) => `user:${email}`) });
}
