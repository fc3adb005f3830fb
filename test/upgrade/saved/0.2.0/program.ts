// The program that deployment.json was made from. Users' programs do not change with an upgrade, so neither does this.
import * as pulumi from "@pulumi/pulumi";
import { adobe, evrythng, mparticle, periscope, treasuredata } from "pulumi-saas-rbac";

const marketer = new mparticle.CustomRole("marketer", {
  name: "Marketer",
  description: pulumi.secret("Builds audiences"),
  tasks: ["audiences:edit", "rules:view"],
});
new mparticle.CustomRole("Support team", { name: "Support", tasks: ["audiences:view"] });
mparticle.CustomRole.get("marketer-as-read", marketer.id);

const viewers = new periscope.CustomRole("viewers", {
  name: "Viewers",
  description: "Read dashboards",
  privileges: { Dashboard: ["read_dashboards"] },
  dashboards: [{ dashboardId: "dashboard-1", permissions: ["email_reports"] }],
  forceDestroy: true,
});
const finance = new periscope.CustomRole("finance", { name: "Finance" });
new periscope.EveryoneRole("everyone", { dashboards: [{ dashboardId: "dashboard-2", permissions: ["download_pdf"] }] });
new periscope.User("controller", {
  email: "Controller@example.com",
  firstName: "Financial",
  lastName: "Controller",
  roleIds: [finance.id],
  allowDelete: true,
});
new periscope.RoleSubjectBinding("viewers", {
  roleId: viewers.id,
  subjects: ["user:analyst@example.com", { subject: "user:engineer@example.com", until: "2099-03-31" }],
});

const analysts = new treasuredata.Policy("analysts", {
  name: "Analysts",
  description: "Query two databases",
  columnPermissions: [
    { tags: ["pii"], except: true },
    { tags: ["email"], masking: "hash" },
  ],
});
new treasuredata.PolicyPermission("analysts", {
  policyId: analysts.id,
  permissions: {
    Databases: [{ operation: "query", ids: ["201", "202"] }],
    SegmentAllFolders: [{ operation: "view", audienceId: "143856" }],
    WorkflowProject: [{ operation: "run" }],
  },
});
new treasuredata.PolicyGroup("growth", { name: "Growth", description: "Analysts", policyIds: [analysts.id] });
new treasuredata.RoleSubjectBinding("analysts", {
  roleId: analysts.id,
  subjects: ["user:analyst@example.com", "user:engineer@example.com"],
  exclusive: true,
});

const auditors = new evrythng.OperatorRole("auditors", {
  name: "Auditors",
  description: "Read one project",
  permissions: { projectRead: ["d00000000000000000000001"] },
  enabledStates: ["app"],
  customFields: { costCentre: 12, owners: ["security", "legal"] },
});
new evrythng.AppUserRole("scanners", {
  name: "Scanners",
  permissions: [{ path: "/thngs", access: "ru" }],
  projects: ["d00000000000000000000001"],
  assignableBy: [auditors.id],
});
new evrythng.RoleSubjectBinding("auditors", {
  roleId: auditors.id,
  subjects: ["operator:b00000000000000000000001", "user:engineer@example.com"],
  fallbackRoleId: "none",
});

const stewards = new adobe.CustomRole("stewards", {
  name: "Data stewards",
  description: "Keep the schemas",
  permissionSets: ["view-datasets", "manage-schemas"],
  sandboxes: ["prod", "dev"],
  labels: ["core/C2"],
});
new adobe.RoleSubjectBinding("stewards", {
  roleId: stewards.id,
  subjects: [
    "user:000000000000000000000002@AdobeID",
    "group:Data team",
    { subject: "user:engineer@example.com", until: "2099-03-31T17:00+01:00" },
  ],
});
new adobe.RoleSubjectBinding("undisclosed", {
  roleId: stewards.id,
  subjects: [pulumi.secret("user:marketer@example.com")],
});
