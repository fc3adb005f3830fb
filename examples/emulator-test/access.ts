import { periscope } from "pulumi-saas-rbac";

export function declareViewers(emails: string[]): void {
  const viewers = new periscope.CustomRole("viewers", {
    name: "Viewers",
    privileges: { Dashboard: ["read_dashboards"] },
  });
  new periscope.RoleSubjectBinding("viewers", { roleId: viewers.id, subjects: emails.map((email) => `user:${email}`) });
}
