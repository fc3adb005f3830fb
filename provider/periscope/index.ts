export * from "./classes";
export type { RoleSubjectBindingArgs } from "./binding";
export type { CustomRoleArgs } from "./custom-role";
export type { EveryoneRoleArgs } from "./everyone-role";
export * from "./lookups";
export type { DashboardGrant } from "./types";
export type { UserArgs } from "./user";
