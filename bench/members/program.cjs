const { bareClass, runOperation } = require("../engine/operation.cjs");

runOperation(({ contender, vendor, roleClass, roster }) => {
  const classOf = (name) =>
    contender === "floor"
      ? bareClass(vendor, name, (resource) => ({ __resource: resource }))
      : require("../../dist/provider")[vendor][name];
  const [Role, Binding] = [roleClass, "RoleSubjectBinding"].map(classOf);
  for (const [at, { name, subjects }] of roster.entries()) {
    const role = new Role(`role-${at}`, { name });
    new Binding(`members-${at}`, { roleId: role.id, subjects });
  }
});
