export * from "./classes";
export type { AppUserRoleArgs, PathGrant } from "./app-user-role";
export type { RoleSubjectBindingArgs } from "./binding";
export * from "./lookups";
export type { OperatorPermissions, OperatorRoleArgs } from "./operator-role";
