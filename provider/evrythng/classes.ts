// The classes that a program constructs. They load Pulumi's SDK, so only index.ts imports this file.
import { type BindingOutputs, resourceClass } from "../core";
import { appUserRole, type AppUserRoleArgs } from "./app-user-role";
import { binding, type RoleSubjectBindingArgs } from "./binding";
import { operatorRole, type OperatorRoleArgs } from "./operator-role";

/**
 * A role for the users of applications. Its import id is the role's id, which `getRole` gives.
 *
 * @example
 * new evrythng.AppUserRole("scanners", { name: "Scanners", permissions: [{ path: "/thngs", access: "r" }] });
 */
export class AppUserRole extends resourceClass<AppUserRoleArgs>(appUserRole) {}

/**
 * Gives a role to operators or applications, and leaves its other holders alone unless it is `exclusive`.
 * Its import id is the role's id.
 *
 * @example
 * new evrythng.RoleSubjectBinding("auditors", { roleId: auditors.id, subjects: ["operator:UGByEXMEq9QBE8aRaYNeYnkb"] });
 */
export class RoleSubjectBinding extends resourceClass<RoleSubjectBindingArgs, BindingOutputs>(binding) {}

/**
 * A role for the operators of an account. Its import id is the role's id, which `getRole` gives.
 *
 * @example
 * new evrythng.OperatorRole("auditors", { name: "Auditors", permissions: { globalRead: true }, enabledStates: ["app"] });
 */
export class OperatorRole extends resourceClass<OperatorRoleArgs>(operatorRole) {}
