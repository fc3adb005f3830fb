export * from "./classes";
export type { RoleSubjectBindingArgs } from "./binding";
export * from "./lookups";
export type { CustomPermission, Permission, Permissions, PermissionType } from "./permission-types";
export type { ColumnPermission, PolicyArgs } from "./policy";
export type { PolicyGroupArgs } from "./policy-group";
export type { PolicyPermissionArgs } from "./policy-permission";
