/** For each shared document: the resource that adds an entry of a given name, and the names that the vendor holds. */
export function documentsOf({ mparticle, treasuredata, periscope }) {
  const policy = treasuredata.addPolicy({ name: "Shared" });
  const user = periscope.user("analyst@example.com");
  return [
    {
      type: "mparticle:CustomRole",
      args: (name) => ({ name, tasks: ["rules:view"] }),
      held: () => mparticle.roles.map(({ role_id }) => role_id),
    },
    {
      type: "treasuredata:PolicyPermission",
      args: (name) => ({ policyId: policy.id, permissions: { [`custom:${name}`]: [{ operation: "view" }] } }),
      held: () => Object.keys(policy.permissions).filter((type) => policy.permissions[type].length > 0),
    },
    {
      type: "periscope:RoleSubjectBinding",
      args: (name) => ({ roleId: periscope.addRole({ id: name, name }).id, subjects: [`user:${user.email}`] }),
      held: () => user.roles,
    },
  ];
}

export const emulatorOptions = {
  latencyMs: 10,
  readLagMs: 30,
  shuffle: true,
  mparticle: { requestsPerMinute: 0, maxRoles: 100_000 },
  treasuredata: { omittedTypes: "wiped", unknownPermissions: "kept" },
};
