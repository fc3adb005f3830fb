// The program that deployment.json was made from. Users' programs do not change with an upgrade, so neither does this.
import * as pulumi from "@pulumi/pulumi";
import { adobe, evrythng, periscope, treasuredata } from "pulumi-saas-rbac";

// At each vendor, one person has an account and one is still waiting for it.
const subjects = ["user:analyst@example.com", { subject: "user:hire@example.com", until: "2099-03-31" }];

const viewers = new periscope.CustomRole("viewers", {
  name: "Viewers",
  privileges: { Dashboard: [pulumi.secret("read_dashboards")] },
});
new periscope.RoleSubjectBinding("viewers", { roleId: viewers.id, subjects, allowPending: true });

const analysts = new treasuredata.Policy("analysts", { name: "Analysts" });
new treasuredata.RoleSubjectBinding("analysts", { roleId: analysts.id, subjects, allowPending: true, exclusive: true });

const auditors = new evrythng.OperatorRole("auditors", { name: "Auditors" });
new evrythng.RoleSubjectBinding("auditors", {
  roleId: auditors.id,
  subjects,
  fallbackRoleId: "none",
  allowPending: true,
});

const employee = new adobe.User("employee", {
  email: "New.Employee@example.com",
  firstName: "New",
  lastName: "Employee",
  identityType: "federated",
  country: "US",
  allowDelete: true,
});
const agency = new adobe.User("agency", {
  email: "agency@example.org",
  firstName: "Agency",
  lastName: "Contact",
  identityType: "adobeId",
  allowDelete: true,
});
const profile = new adobe.GroupBinding("platform-users", {
  groupName: "AEP-Default-All-Users",
  subjects: [employee.subject, { subject: agency.subject, until: "2099-03-31" }],
});
new adobe.GroupBinding("data-team", {
  groupName: "Data team",
  subjects: [...subjects, employee.subject],
  allowPending: true,
  exclusive: true,
});

const stewards = new adobe.CustomRole("stewards", {
  name: "Data stewards",
  permissionSets: ["view-datasets"],
  sandboxes: ["prod"],
});
new adobe.RoleSubjectBinding(
  "stewards",
  { roleId: stewards.id, subjects: [...subjects, agency.subject], allowPending: true },
  { dependsOn: profile },
);
