import { evrythng } from "pulumi-saas-rbac";

const packaging = evrythng.getProjectOutput({ name: "Packaging" });

const packagingTeam = new evrythng.OperatorRole("packaging-team", {
  name: "Packaging team",
  description: "Looks after one project",
  permissions: { projectRead: [packaging.id], projectResourceUpdate: [packaging.id] },
  enabledStates: ["app"],
});

// The API gives no names or emails of operators, only ids; evrythng.getOperators() lists them.
new evrythng.RoleSubjectBinding("packaging-team", {
  roleId: packagingTeam.id,
  subjects: ["operator:b00000000000000000000001"],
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
