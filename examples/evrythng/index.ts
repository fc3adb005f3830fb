import { evrythng } from "pulumi-saas-rbac";

const packaging = evrythng.getProjectOutput({ name: "Packaging" });

const packagingTeam = new evrythng.OperatorRole("packaging-team", {
  name: "Packaging team",
  description: "Looks after one project",
  permissions: { projectRead: [packaging.id], projectResourceUpdate: [packaging.id] },
  enabledStates: ["app"],
});

// If the key may not read other operators, write `operator:<id>`; evrythng.getOperators() lists the ids.
new evrythng.RoleSubjectBinding("packaging-team", {
  roleId: packagingTeam.id,
  subjects: ["user:analyst@example.com"],
});

const scanners = new evrythng.AppUserRole("scanners", {
  name: "Scanners",
  permissions: [
    { path: "/thngs", access: "r" },
    { path: "/actions", access: "cr" },
  ],
  projects: [packaging.id],
});

new evrythng.RoleSubjectBinding("scanners", {
  roleId: scanners.id,
  subjects: [evrythng.getApplicationOutput({ projectId: packaging.id, name: "Scanner" }).subject],
  // What the application's users get if it leaves this binding. base_app_user can see the whole project.
  fallbackRoleId: "base_app_user",
});

export const packagingTeamRoleId = packagingTeam.id;
export const scannersRoleId = scanners.id;
