import { adobe } from "pulumi-saas-rbac";

const stewards = new adobe.CustomRole("stewards", {
  name: "Data stewards",
  description: "Own the schemas",
  permissionSets: ["manage-schemas", "view-datasets"],
  sandboxes: ["prod", "dev"],
  labels: ["core/C2"],
});

// Addresses and group names need the User Management API. Ids work without it.
new adobe.RoleSubjectBinding("stewards", {
  roleId: stewards.id,
  subjects: ["user:analyst@example.com", "group:Data team"],
  exclusive: true,
});

// A system role cannot be changed, but it can be given, here until a date. Its other members are left alone.
new adobe.RoleSubjectBinding("sandbox-admins", {
  roleId: adobe.getRoleOutput({ name: "Sandbox Administrators" }).id,
  subjects: [{ subject: "user:engineer@example.com", until: "2099-03-31" }],
});

// A new hire needs an account and an Experience Platform product profile. The role comes through the group.
const hire = new adobe.User("new-hire", {
  email: "new.hire@example.com",
  firstName: "New",
  lastName: "Hire",
  identityType: "federated",
  country: "US",
});
new adobe.GroupBinding("platform-users", { groupName: "AEP-Default-All-Users", subjects: [hire.subject] });
new adobe.GroupBinding("data-team", { groupName: "Data team", subjects: [hire.subject] });

export const stewardsRoleId = stewards.id;
