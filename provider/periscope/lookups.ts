import { lookUp, outputForm, searchKeys } from "../core/program/lookup";
import type { IdOrNameArgs, LookupArgs } from "../core/program/types";
import { findOne } from "../core/search";
import { vendor } from "./client";
import { grantsOf } from "./role-grants";
import { subjectOf } from "./users";
import { isBuiltIn, isWhole } from "./wire";

export type GetRoleArgs = IdOrNameArgs;

export interface GetRoleResult {
  id: string;
  name: string;
  description: string;
  isCustom: boolean;
  privileges: Record<string, string[]>;
  dashboards: { dashboardId: string; permissions: string[] }[];
}

/** A custom or built-in role, by id or by name. */
export function getRole(args: GetRoleArgs): Promise<GetRoleResult> {
  return lookUp(vendor, "getRole", searchKeys("id", "name"), args, async (api, wanted) => {
    const byId = wanted.name === undefined && wanted.id !== undefined ? await api.role(wanted.id) : undefined;
    // The users are read only for a role that the list does not show.
    const role = await findOne(vendor, "role", wanted, async (again) =>
      byId ? [byId] : again ? api.allRoles(true) : (await api.roles.get()).filter(isWhole),
    );
    return {
      id: role.id,
      name: role.name,
      description: role.description ?? "",
      isCustom: !isBuiltIn(role),
      ...grantsOf(role),
    };
  });
}
export const getRoleOutput = outputForm(getRole);

export interface GetUserArgs extends LookupArgs {
  /** Give this or `email`. */
  id?: string;
  email?: string;
}

export interface GetUserResult {
  id: string;
  email: string;
  firstName: string;
  lastName: string;
  /** Without Everyone. */
  roleIds: string[];
  /** For a `RoleSubjectBinding`'s `subjects`. */
  subject: string;
}

/** A user, by id or by email. */
export function getUser(args: GetUserArgs): Promise<GetUserResult> {
  return lookUp(vendor, "getUser", searchKeys("id", "email"), args, async (api, wanted) => {
    const user = await findOne(vendor, "user", wanted, (fresh) => api.users.all(fresh));
    const { id, email, first_name, last_name } = user;
    const roleIds = (await api.users.roleIds(user)).sort();
    return { id, email, firstName: first_name ?? "", lastName: last_name ?? "", roleIds, subject: subjectOf(email) };
  });
}
export const getUserOutput = outputForm(getUser);

export type GetDashboardArgs = IdOrNameArgs;

export interface GetDashboardResult {
  id: string;
  name: string;
  description: string;
}

/** A dashboard, by id or by name. A name that several dashboards have is an error. */
export function getDashboard(args: GetDashboardArgs): Promise<GetDashboardResult> {
  return lookUp(vendor, "getDashboard", searchKeys("id", "name"), args, async (api, wanted) => {
    const dashboard = await findOne(vendor, "dashboard", wanted, (fresh) => api.dashboards.get(fresh));
    return { id: dashboard.id, name: dashboard.name ?? "", description: dashboard.description ?? "" };
  });
}
export const getDashboardOutput = outputForm(getDashboard);
