export { RoleSubjectBinding, type RoleSubjectBindingArgs } from "./binding";
export * from "./lookups";
export type { CustomPermission, Permission, Permissions, PermissionType } from "./permission-types";
export { type ColumnPermission, Policy, type PolicyArgs } from "./policy";
export { PolicyGroup, type PolicyGroupArgs } from "./policy-group";
export { PolicyPermission, type PolicyPermissionArgs } from "./policy-permission";
