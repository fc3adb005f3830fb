import { periscope } from "pulumi-saas-rbac";

new periscope.EveryoneRole("everyone", { privileges: { Dashboard: ["read_dashboards"] } });

const finance = new periscope.CustomRole("finance", {
  name: "Finance",
  description: "Reads and shares the revenue figures",
  privileges: { Dashboard: ["create_dashboards"] },
  dashboards: [
    {
      dashboardId: periscope.getDashboardOutput({ name: "Revenue" }).id,
      permissions: ["read_dashboards", "download_pdf", "email_reports"],
    },
  ],
});

const controller = new periscope.User("controller", {
  email: "controller@example.com",
  firstName: "Financial",
  lastName: "Controller",
  // Lets `pulumi destroy` clean up. Leave it out for real people: deleting a user orphans all they own.
  allowDelete: true,
});

new periscope.RoleSubjectBinding("finance", {
  roleId: finance.id,
  subjects: [controller.subject, "user:analyst@example.com"],
});

new periscope.RoleSubjectBinding("analysts", {
  roleId: periscope.getRoleOutput({ name: "Analyst" }).id,
  subjects: ["user:analyst@example.com"],
});

export const financeRoleId = finance.id;
