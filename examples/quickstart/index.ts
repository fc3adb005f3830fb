import { mparticle } from "pulumi-saas-rbac";

const marketer = new mparticle.CustomRole("marketer", {
  name: "Marketer",
  description: "Builds audiences",
  tasks: ["audiences:edit", "user_activity:view"],
});

new mparticle.CustomRole("analyst", {
  name: "Analyst",
  tasks: ["audiences:view", "data_plans:view", "live_stream:view"],
});

export const marketerRoleId = marketer.roleId;
