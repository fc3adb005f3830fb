import { nonEmpty, text } from "../core/fields";
import { byCodePoint } from "../core/grants";
import { lookUp, outputForm, searchKeys } from "../core/program/lookup";
import type { IdOrNameArgs, LookupArgs } from "../core/program/types";
import { findOne } from "../core/search";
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
  return lookUp(vendor, "getRole", searchKeys("id", "name"), args, async (api, wanted): Promise<GetRoleResult> => {
    const role = await findOne(vendor, "role", wanted, (fresh) => api.roles.get(fresh));
    const { id, name, description } = role;
    return {
      id,
      name,
      description: description ?? "",
      type: isAppUserRole(role) ? "userInApp" : "operator",
      builtIn: BUILT_IN_IDS.includes(id),
    };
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
  return lookUp(vendor, "getProject", searchKeys("id", "name"), args, (api, wanted) =>
    findOne(vendor, "project", wanted, (fresh) => api.projects.get(fresh)),
  );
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
  const fields = { ...searchKeys("id", "name"), projectId: text(nonEmpty) };
  return lookUp(vendor, "getApplication", fields, args, async (api, { projectId, id, name }) => {
    const list = (fresh: boolean) =>
      projectId === undefined ? api.applications.get(fresh) : api.applicationsOf(projectId);
    const application = await findOne(vendor, "application", { id, name }, list);
    return { ...application, subject: `application:${application.projectId}/${application.id}` };
  });
}
export const getApplicationOutput = outputForm(getApplication);

export interface Operator {
  id: string;
  roleId: string;
  /** For a `RoleSubjectBinding`'s `subjects`. */
  subject: string;
}

/** The account's operators. The API gives neither their names nor their emails. */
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
