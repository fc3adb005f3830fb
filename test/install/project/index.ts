import * as pulumi from "@pulumi/pulumi";
import { adobe, evrythng, mparticle, periscope, treasuredata } from "pulumi-saas-rbac";

export function declareAccess(bindingName: string) {
  const marketer = new mparticle.CustomRole("marketer", { name: "Marketer", tasks: ["audiences:edit"] });
  const viewers = new periscope.CustomRole("viewers", { name: "Viewers", description: pulumi.secret("Read only") });
  new periscope.RoleSubjectBinding(bindingName, {
    roleId: viewers.id,
    subjects: [pulumi.output("user:analyst@example.com")],
  });
  new treasuredata.Policy("analysts", { name: "Analysts" });
  new evrythng.AppUserRole("scanners", { name: "Scanners" });
  new adobe.CustomRole("stewards", { name: "Stewards", permissionSets: ["view-datasets"], sandboxes: ["prod"] });

  const tasks: pulumi.Output<string[]> = marketer.tasks;
  // In the first preview this has to wait for the role, although its name is known.
  const found = mparticle.getRoleOutput({ name: marketer.name }).roleId;
  return { tasks, found };
}
