import { mparticle, periscope } from "pulumi-saas-rbac";

export const analyst = new mparticle.CustomRole("analyst", {
  name: "Analyst",
  tasks: ["audiences:view", "data_plans:view"],
});

const revenue = periscope.getDashboardOutput({ name: "Revenue" });

export const finance = new periscope.CustomRole("finance", {
  name: "Finance",
  dashboards: [{ dashboardId: revenue.id, permissions: ["read_dashboards"] }],
});

export const members = new periscope.RoleSubjectBinding("finance", {
  roleId: finance.id,
  subjects: ["user:analyst@example.com"],
});
