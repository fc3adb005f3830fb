export * from "./classes";
export type { RoleSubjectBindingArgs } from "./binding";
export type { CustomRoleArgs } from "./custom-role";
export type { GroupBindingArgs } from "./group-binding";
export * from "./lookups";
export type { UserArgs } from "./user";
