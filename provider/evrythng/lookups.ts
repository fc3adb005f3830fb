import { byCodePoint, field, type IdOrNameArgs, lookUp, type LookupArgs, lookUpOne, outputForm } from "../core";
import { vendor } from "./client";
import { BUILT_IN_IDS, isAppUserRole } from "./wire";

export type GetRoleArgs = IdOrNameArgs;

export interface GetRoleResult {
  id: string;
  name: string;
  description: string;
  type: "operator" | "userInApp";
  builtIn: boolean;
}

/** A role of either kind, by id or by name. */
export function getRole(args: GetRoleArgs): Promise<GetRoleResult> {
  return lookUpOne(vendor, "getRole", args, {
    list: (api, fresh) => api.roles.get(fresh),
    result: (role): GetRoleResult => ({
      id: role.id,
      name: role.name,
      description: role.description ?? "",
      type: isAppUserRole(role) ? "userInApp" : "operator",
      builtIn: BUILT_IN_IDS.includes(role.id),
    }),
  });
}
export const getRoleOutput = outputForm(getRole);

export type GetProjectArgs = GetRoleArgs;

export interface GetProjectResult {
  id: string;
  name: string;
}

/** A project, by id or by name. */
export function getProject(args: GetProjectArgs): Promise<GetProjectResult> {
  return lookUpOne(vendor, "getProject", args, {
    list: (api, fresh) => api.projects.get(fresh),
    result: (project) => project,
  });
}
export const getProjectOutput = outputForm(getProject);

export interface GetApplicationArgs extends GetRoleArgs {
  /** @default every project is searched */
  projectId?: string;
}

export interface GetApplicationResult {
  id: string;
  name: string;
  projectId: string;
  /** The id of the role that its users get. */
  defaultRole: string;
  /** For a `RoleSubjectBinding`'s `subjects`. */
  subject: string;
}

/** An application, by id or by name. */
export function getApplication(args: GetApplicationArgs): Promise<GetApplicationResult> {
  return lookUpOne(vendor, "getApplication", args, {
    filters: { projectId: field.text(field.nonEmpty) },
    list: (api, fresh, { projectId }) =>
      projectId === undefined ? api.applications.get(fresh) : api.applicationsOf(projectId),
    result: (application) => ({ ...application, subject: `application:${application.projectId}/${application.id}` }),
  });
}
export const getApplicationOutput = outputForm(getApplication);

export interface Operator {
  id: string;
  roleId: string;
  /** For a `RoleSubjectBinding`'s `subjects`. */
  subject: string;
}

/** The account's operators. This list has neither their names nor their email addresses. */
export function getOperators(args: LookupArgs = {}): Promise<{ operators: Operator[] }> {
  return lookUp(vendor, "getOperators", {}, args, async (api) => {
    const operators = (await api.accesses.get(true)).map(({ operator, role }) => ({
      id: operator,
      roleId: role,
      subject: `operator:${operator}`,
    }));
    return { operators: operators.sort((a, b) => byCodePoint(a.id, b.id)) };
  });
}
export const getOperatorsOutput = outputForm(getOperators);
