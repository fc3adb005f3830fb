export { RoleSubjectBinding, type RoleSubjectBindingArgs } from "./binding";
export { CustomRole, type CustomRoleArgs } from "./custom-role";
export { EveryoneRole, type EveryoneRoleArgs } from "./everyone-role";
export * from "./lookups";
export type { DashboardGrant } from "./types";
export { User, type UserArgs } from "./user";
