import { adobe } from "pulumi-saas-rbac";

const stewards = new adobe.CustomRole("stewards", {
  name: "Data stewards",
  description: "Own the schemas",
  permissionSets: ["manage-schemas", "view-datasets"],
  sandboxes: ["prod", "dev"],
  labels: ["core/C2"],
});

// Adobe knows users by IMS id, so an email is looked up first.
const analyst = adobe.getUserOutput({ email: "analyst@example.com" });
const engineer = adobe.getUserOutput({ email: "engineer@example.com" });

new adobe.RoleSubjectBinding("stewards", {
  roleId: stewards.id,
  subjects: [analyst.subject, "group:9001"],
  exclusive: true,
});

// A system role cannot be changed, but it can be given. Its other members are left alone.
new adobe.RoleSubjectBinding("sandbox-admins", {
  roleId: adobe.getRoleOutput({ name: "Sandbox Administrators" }).id,
  subjects: [engineer.subject],
});

export const stewardsRoleId = stewards.id;
