const { bareClass, runOperation } = require("./operation.cjs");

runOperation(({ contender, roles, edition = 0 }) => {
  const Role =
    contender === "package"
      ? require("../../dist/provider").mparticle.CustomRole
      : bareClass("mparticle", "CustomRole", (name) => ({ roleId: name }));
  for (let n = 0; n < roles; n++) {
    const description = `Edition ${n === 0 ? edition : 0}`;
    new Role(`role-${n}`, { name: `Role ${n}`, description, tasks: ["audiences:view", "catalog:*", "rules:view"] });
  }
});
