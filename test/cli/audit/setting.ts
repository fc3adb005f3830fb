import { audit } from "../../../cli/audit/audit";
import { targetsOf } from "../../../cli/access/targets";
import { parseWho } from "../../../cli/audit/who";
import { leftOutOf } from "../../../cli/choice";
import { leftOverIn, managedIn } from "../../../cli/stack";
import { declare, idOf } from "../../support/declaration";
import { quickSession } from "../../support/fast-stack";

/** What `--stack` would read from a stack below the engine. Without one, the environment alone. */
export function sourceOf(env, stack?, name = "dev", options = {}) {
  const exported = ([key, { id, outputs, retainOnDelete }], more = {}) => {
    const urn = `urn:pulumi:dev::test::pulumi-nodejs:dynamic/${outputs.__type}::${key}`;
    return { urn, type: "", id, outputs, retainOnDelete, ...more };
  };
  const resources = [
    ...[...(stack?.state ?? [])].map((one) => exported(one)),
    ...(stack?.leftOver ?? []).map((one) => exported(one, { delete: true })),
  ];
  const deployment = { version: 3, deployment: { resources } };
  return {
    stack: stack && name,
    config: {},
    session: quickSession({ ...env, ...stack?.env }, options),
    managed: managedIn(deployment),
    leftOver: leftOverIn(deployment),
  };
}

export function auditOf(sources, { vendors = [], who = [], dormantDays = 90, ...options } = {}) {
  const stacks = sources.flatMap(({ stack }) => stack ?? []);
  const targets = targetsOf(sources, vendors);
  const chosen = targets.map(({ vendor }) => vendor);
  const leftOut = leftOutOf(chosen, vendors);
  return audit(targets, { stacks, stateOnly: [], leftOut, who: who.map(parseWho), dormantDays, ...options });
}

/** One sorted line for each finding of these kinds. */
export function brief({ findings }, kinds = /drift|unmanaged/) {
  return findings
    .filter(({ kind }) => kinds.test(kind))
    .map(({ kind, account, role, change, subject, grants }) =>
      [kind, account, role?.name, change, subject, grants].flat().filter(Boolean).join(" | "),
    )
    .sort();
}

export const LEAVER = "leaver@example.com";

/** A program that manages everything in the emulator, where a leaver holds a role in three products. */
export function wholeAccount({ periscope, treasuredata, evrythng, adobe }) {
  treasuredata.removePolicy(treasuredata.policy("Columns full").id);
  periscope.addUser({ email: "Leaver@Example.com" });
  treasuredata.addUser({ email: LEAVER });
  const leaver = adobe.addUser({ email: LEAVER });
  const bind = (vendor, roleId, ...subjects) => declare(`${vendor}:RoleSubjectBinding`, { roleId, subjects });
  const systemRole = ({ id, subjects }) =>
    bind("adobe", id, ...subjects.map((one) => `${one.subjectType}:${one.subjectId}`));
  return {
    marketer: declare("mparticle:CustomRole", { name: "Marketer", tasks: ["audiences:edit", "rules:view"] }),
    viewers: declare("periscope:CustomRole", { name: "Viewers", privileges: { Dashboard: ["read_dashboards"] } }),
    viewing: bind("periscope", idOf("viewers"), `user:${LEAVER}`, `user:${periscope.user("analyst@example.com").id}`),
    admins: bind("periscope", periscope.adminId, "user:admin@example.com"),
    builders: declare("treasuredata:Policy", { name: "Builders" }),
    workflows: declare("treasuredata:PolicyPermission", {
      policyId: idOf("builders"),
      permissions: { WorkflowProject: [{ operation: "run" }] },
    }),
    building: bind(
      "treasuredata",
      idOf("builders"),
      `user:${LEAVER}`,
      `user:${treasuredata.user("engineer@example.com").id}`,
    ),
    packers: declare("evrythng:OperatorRole", {
      name: "Packers",
      permissions: { projectRead: [evrythng.projects[0].id] },
    }),
    packing: bind("evrythng", idOf("packers"), `operator:${evrythng.operators[1].id}`),
    owners: bind("evrythng", "admin", `operator:${evrythng.credentials.operatorId}`),
    stewards: declare("adobe:CustomRole", {
      name: "Stewards",
      permissionSets: ["manage-schemas"],
      sandboxes: ["prod"],
    }),
    stewarding: bind("adobe", idOf("stewards"), `user:${leaver.id}`),
    production: systemRole(adobe.roles[0]),
    sandboxes: systemRole(adobe.roles[1]),
  };
}

/** A report as the audit makes it, in which every text that a vendor supplies is this one. */
export async function reportSaying(emulator, text: string) {
  const role = emulator.periscope.addRole({
    name: text,
    privileges: [{ object_type: "AdminAccess", permissions: [text] }],
  });
  emulator.periscope.addUser({ email: text, first_name: text, roles: [role.id], tfa_enabled: false });
  emulator.inject({ vendor: "adobe", method: "GET", status: 403, body: { message: text }, times: Infinity });
  return auditOf([sourceOf(emulator.env)], { vendors: ["periscope", "adobe"] });
}
