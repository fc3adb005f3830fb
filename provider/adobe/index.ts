export { RoleSubjectBinding, type RoleSubjectBindingArgs } from "./binding";
export { CustomRole, type CustomRoleArgs } from "./custom-role";
export { GroupBinding, type GroupBindingArgs } from "./group-binding";
export * from "./lookups";
export { User, type UserArgs } from "./user";
