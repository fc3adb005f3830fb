// The classes that a program constructs. They load Pulumi's SDK, so only index.ts imports this file.
import { type BindingOutputs, resourceClass } from "../core";
import { binding, type RoleSubjectBindingArgs } from "./binding";
import { customRole, type CustomRoleArgs } from "./custom-role";
import { groupBinding, type GroupBindingArgs } from "./group-binding";
import { user, type UserArgs, type UserOutputs } from "./user";

/**
 * Gives a role to users, API credentials and groups, and leaves its other holders alone unless it is `exclusive`.
 * Its import id is the role's id.
 *
 * @example
 * new adobe.RoleSubjectBinding("stewards", { roleId: stewards.id, subjects: ["user:analyst@example.com"] });
 */
export class RoleSubjectBinding extends resourceClass<RoleSubjectBindingArgs, BindingOutputs>(binding) {}

/**
 * A user-defined role of Adobe Experience Platform. Its import id is the role's id, which `getRole` gives.
 *
 * @example
 * new adobe.CustomRole("stewards", { name: "Data stewards", permissionSets: ["manage-schemas"], sandboxes: ["prod"] });
 */
export class CustomRole extends resourceClass<CustomRoleArgs>(customRole) {}

/**
 * Puts users in a user group or a product profile, and leaves its other members alone unless it is `exclusive`.
 * Its import id is the group's name.
 *
 * @example
 * new adobe.GroupBinding("platform-users", { groupName: "AEP-Default-All-Users", subjects: ["user:analyst@example.com"] });
 */
export class GroupBinding extends resourceClass<GroupBindingArgs, BindingOutputs>(groupBinding) {}

/**
 * A user of an Adobe organisation. Its import id is the user's IMS id, which `getUser` gives.
 *
 * @example
 * new adobe.User("analyst", {
 *   email: "analyst@example.com",
 *   firstName: "Data",
 *   lastName: "Analyst",
 *   identityType: "federated",
 *   country: "US",
 * });
 */
export class User extends resourceClass<UserArgs, UserOutputs>(user) {}
