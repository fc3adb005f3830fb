export { RoleSubjectBinding, type RoleSubjectBindingArgs } from "./binding";
export { CustomRole, type CustomRoleArgs } from "./custom-role";
export * from "./lookups";
