import { byCodePoint } from "../core/grants";
import { lookUp, outputForm, searchKeys } from "../core/program/lookup";
import type { LookupArgs } from "../core/program/types";
import { findOne } from "../core/search";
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
  return lookUp(vendor, "getRole", searchKeys("roleId", "name"), args, (api, wanted) =>
    findOne(vendor, "role", wanted, async (fresh) =>
      (await api.manifest.read(fresh)).roles.map((role) => {
        const { role_id: id, name, description } = role;
        return { id, roleId: id, name, description: description ?? "", tasks: taskIds(role).sort() };
      }),
    ),
  );
}
export const getRoleOutput = outputForm(getRole);
