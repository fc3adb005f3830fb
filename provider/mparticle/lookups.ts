import { byCodePoint, lookUp, type LookupArgs, lookUpOne, outputForm } from "../core";
import { taskIds, vendor } from "./client";

export interface Task {
  /** What goes in a role's `tasks`. */
  taskId: string;
  displayName?: string;
  description?: string;
}

/** Every task that this organisation can put in a role. */
export function getTasks(args: LookupArgs = {}): Promise<{ tasks: Task[] }> {
  return lookUp(vendor, "getTasks", {}, args, async (api) => {
    const tasks = (await api.tasks.get()).map((task) => ({
      taskId: task.task_id,
      displayName: task.display_name ?? undefined,
      description: task.description ?? undefined,
    }));
    return { tasks: tasks.sort((a, b) => byCodePoint(a.taskId, b.taskId)) };
  });
}
export const getTasksOutput = outputForm(getTasks);

export interface GetRoleArgs extends LookupArgs {
  /** Give this or `name`. */
  roleId?: string;
  name?: string;
}

export interface GetRoleResult {
  id: string;
  roleId: string;
  name: string;
  description: string;
  /** Without `user:core`. */
  tasks: string[];
}

/** A custom role, by id or by name. */
export function getRole(args: GetRoleArgs): Promise<GetRoleResult> {
  return lookUpOne(vendor, "getRole", args, {
    keys: ["roleId", "name"],
    list: async (api, fresh) =>
      (await api.manifest.read(fresh)).roles.map((role) => ({
        id: role.role_id,
        roleId: role.role_id,
        name: role.name,
        role,
      })),
    result: ({ role, ...names }) => ({ ...names, description: role.description ?? "", tasks: taskIds(role).sort() }),
  });
}
export const getRoleOutput = outputForm(getRole);
