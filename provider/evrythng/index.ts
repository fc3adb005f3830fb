export { AppUserRole, type AppUserRoleArgs, type PathGrant } from "./app-user-role";
export { RoleSubjectBinding, type RoleSubjectBindingArgs } from "./binding";
export * from "./lookups";
export { type OperatorPermissions, OperatorRole, type OperatorRoleArgs } from "./operator-role";
