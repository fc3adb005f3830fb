// One team's access to five products, from the list in roster.ts.
import { adobe, evrythng, mparticle, periscope, treasuredata } from "pulumi-saas-rbac";
import { type Job, type Person, roster } from "./roster";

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

const subjectOf = ({ email, until }: Person) => ({ subject: `user:${email}`, until });

function declareJob(job: string, access: Access): void {
  const { name } = access;
  const people = roster.filter((person) => person.job === job);
  const subjects = people.map(subjectOf);

  new mparticle.CustomRole(job, { name, tasks: access.mparticle });

  const dashboards = new periscope.CustomRole(job, { name, privileges: { Dashboard: access.periscope } });
  new periscope.RoleSubjectBinding(job, { roleId: dashboards.id, subjects });

  // The package creates no accounts at Treasure Data or EVRYTHNG. `pulumi up --refresh` binds one once it exists.
  const policy = new treasuredata.Policy(job, { name });
  new treasuredata.PolicyPermission(job, { policyId: policy.id, permissions: access.treasuredata });
  new treasuredata.RoleSubjectBinding(job, { roleId: policy.id, subjects, allowPending: true });

  const operators = new evrythng.OperatorRole(job, { name, permissions: access.evrythng, enabledStates: ["app"] });
  new evrythng.RoleSubjectBinding(job, { roleId: operators.id, subjects, allowPending: true });

  const platform = new adobe.CustomRole(job, { name, permissionSets: access.adobe, sandboxes: ["prod"] });
  new adobe.RoleSubjectBinding(job, { roleId: platform.id, subjects });
}

export = async () => {
  // Someone who has a Periscope user already is imported, and anyone else is invited.
  const existing = await Promise.all(roster.map(({ email }) => periscope.getUser({ email }).catch(() => undefined)));

  // allowDelete has to be in state before someone's line is deleted, so it is set from the start.
  // A deleted user's dashboards are left without an owner.
  for (const [at, { email, firstName, lastName, newAdobeAccount }] of roster.entries()) {
    const user = { email, firstName, lastName, allowDelete: true };
    new periscope.User(email, user, { import: existing[at]?.id });
    if (newAdobeAccount) new adobe.User(email, { ...user, ...newAdobeAccount, identityType: "federated" });
  }
  // An Adobe role does nothing without a product profile.
  new adobe.GroupBinding("platform-users", { groupName: "AEP-Default-All-Users", subjects: roster.map(subjectOf) });
  for (const [job, access] of Object.entries(jobs)) declareJob(job, access);

  // A manual step: mParticle has no API for who holds a role. Match this under Settings > User Management.
  return { assignInMParticle: Object.fromEntries(roster.map(({ email, job }) => [email, jobs[job].name])) };
};
