// The classes that a program constructs. They load Pulumi's SDK, so only index.ts imports this file.
import { type BindingOutputs, resourceClass } from "../core";
import { binding, type RoleSubjectBindingArgs } from "./binding";
import { customRole, type CustomRoleArgs } from "./custom-role";
import { everyoneRole, type EveryoneRoleArgs } from "./everyone-role";
import { user, type UserArgs, type UserOutputs } from "./user";

/**
 * Gives a role to users, and leaves its other holders alone unless it is `exclusive`. Its import id is the role's id.
 *
 * @example
 * new periscope.RoleSubjectBinding("viewers", { roleId: viewers.id, subjects: ["user:analyst@example.com"] });
 */
export class RoleSubjectBinding extends resourceClass<RoleSubjectBindingArgs, BindingOutputs>(binding) {}

/**
 * A custom role of a Periscope site. Its import id is the role's id, which `getRole` gives.
 *
 * @example
 * new periscope.CustomRole("viewers", { name: "Viewers", privileges: { Dashboard: ["read_dashboards"] } });
 */
export class CustomRole extends resourceClass<CustomRoleArgs>(customRole) {}

/**
 * The grants that every user of the site has. Creating it adopts the built-in role, and deleting it only forgets it.
 * Its import id is the id of Everyone.
 *
 * @example
 * new periscope.EveryoneRole("everyone", { privileges: { Dashboard: ["read_dashboards"] } });
 */
export class EveryoneRole extends resourceClass<EveryoneRoleArgs>(everyoneRole) {}

/**
 * A user of a Periscope site. Its import id is the user's id, which `getUser` gives.
 *
 * @example
 * new periscope.User("analyst", { email: "analyst@example.com", firstName: "Data", lastName: "Analyst" });
 */
export class User extends resourceClass<UserArgs, UserOutputs>(user) {}
