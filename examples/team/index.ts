// One team's access to five products, from the list in roster.ts.
import { adobe, evrythng, mparticle, periscope, treasuredata } from "pulumi-saas-rbac";
import { type Job, roster } from "./roster";

interface Access {
  name: string;
  mparticle: string[];
  periscope: string[];
  treasuredata: treasuredata.Permissions;
  evrythng: evrythng.OperatorPermissions;
  adobe: string[];
}

const sales = treasuredata.getDatabaseOutput({ name: "sales" });
const packaging = evrythng.getProjectOutput({ name: "Packaging" });

const jobs: Record<Job, Access> = {
  analyst: {
    name: "Team analysts",
    mparticle: ["audiences:view", "data_plans:view"],
    periscope: ["read_dashboards", "create_dashboards"],
    treasuredata: { Databases: [{ operation: "query", ids: [sales.id] }] },
    evrythng: { projectRead: [packaging.id] },
    adobe: ["view-datasets", "view-schemas"],
  },
  marketer: {
    name: "Team marketers",
    mparticle: ["audiences:edit"],
    periscope: ["read_dashboards"],
    treasuredata: { Journeys: [{ operation: "view" }] },
    evrythng: { projectRead: [packaging.id], projectResourceUpdate: [packaging.id] },
    adobe: ["view-segments"],
  },
};

function declareJob(job: string, access: Access): void {
  const { name } = access;
  const people = roster.filter((person) => person.job === job);
  const subjects = people.map(({ email, until }) => ({ subject: `user:${email}`, until }));

  new mparticle.CustomRole(job, { name, tasks: access.mparticle });

  const dashboards = new periscope.CustomRole(job, { name, privileges: { Dashboard: access.periscope } });
  new periscope.RoleSubjectBinding(job, { roleId: dashboards.id, subjects });

  const policy = new treasuredata.Policy(job, { name });
  new treasuredata.PolicyPermission(job, { policyId: policy.id, permissions: access.treasuredata });
  new treasuredata.RoleSubjectBinding(job, { roleId: policy.id, subjects });

  const operators = new evrythng.OperatorRole(job, { name, permissions: access.evrythng, enabledStates: ["app"] });
  new evrythng.RoleSubjectBinding(job, { roleId: operators.id, subjects });

  const platform = new adobe.CustomRole(job, { name, permissionSets: access.adobe, sandboxes: ["prod"] });
  new adobe.RoleSubjectBinding(job, { roleId: platform.id, subjects });
}

export = async () => {
  // Someone who has a Periscope user already is imported, and anyone else is invited.
  const existing = await Promise.all(roster.map(({ email }) => periscope.getUser({ email }).catch(() => undefined)));

  // allowDelete has to be in state before someone's line is deleted, so it is set from the start.
  // A deleted user's dashboards are left without an owner.
  for (const [at, { email, firstName, lastName }] of roster.entries()) {
    new periscope.User(email, { email, firstName, lastName, allowDelete: true }, { import: existing[at]?.id });
  }
  for (const [job, access] of Object.entries(jobs)) declareJob(job, access);

  // A manual step: mParticle has no API for who holds a role. Match this under Settings > User Management.
  return { assignInMParticle: Object.fromEntries(roster.map(({ email, job }) => [email, jobs[job].name])) };
};
