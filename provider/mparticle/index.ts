export { CustomRole, type CustomRoleArgs } from "./custom-role";
export * from "./lookups";
export * from "./templates";
