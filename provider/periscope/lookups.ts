import { type IdOrNameArgs, type LookupArgs, lookUpOne, outputForm, subjectOfEmail } from "../core";
import { vendor } from "./client";
import { grantsOf } from "./role-grants";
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
  return lookUpOne(vendor, "getRole", args, {
    async list(api, fresh, { id }) {
      const byId = id === undefined || fresh ? undefined : await api.role(id);
      // The users are read only for a role that the list does not show.
      return byId ? [byId] : fresh ? api.allRoles(true) : (await api.roles.get()).filter(isWhole);
    },
    result: (role) => ({
      id: role.id,
      name: role.name,
      description: role.description ?? "",
      isCustom: !isBuiltIn(role),
      ...grantsOf(role),
    }),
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
  /** The user's roles, without Everyone. */
  roleIds: string[];
  /** The value to put in a `RoleSubjectBinding`'s `subjects`. */
  subject: string;
}

/** A user, by id or by email. */
export function getUser(args: GetUserArgs): Promise<GetUserResult> {
  return lookUpOne(vendor, "getUser", args, {
    keys: ["id", "email"],
    list: (api, fresh) => api.users.all(fresh),
    async result(user, api) {
      const { id, email, first_name, last_name } = user;
      const roleIds = (await api.users.roleIds(user)).sort();
      return {
        id,
        email,
        firstName: first_name ?? "",
        lastName: last_name ?? "",
        roleIds,
        subject: subjectOfEmail(email),
      };
    },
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
  return lookUpOne(vendor, "getDashboard", args, {
    list: (api, fresh) => api.dashboards.get(fresh),
    result: ({ id, name, description }) => ({ id, name: name ?? "", description: description ?? "" }),
  });
}
export const getDashboardOutput = outputForm(getDashboard);
