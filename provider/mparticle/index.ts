export * from "./classes";
export type { CustomRoleArgs } from "./custom-role";
export * from "./lookups";
export * from "./templates";
