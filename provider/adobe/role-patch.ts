// Adobe's sources give three different bodies for a role's PATCH, and document only one path. Its PUT may clear a
// role's grants.
import { type Context, isRefusal, quote } from "../core";
import { type Adobe, rolePath, roleSchema, type WireRole } from "./client";

export interface Operation {
  op: "add" | "replace";
  path: string;
  value: string | string[];
}

/** The requests that carry these operations in each form. */
export const PATCH_FORMS = {
  wrapped: (operations: Operation[]): unknown[] => [{ operations }],
  array: (operations: Operation[]): unknown[] => [operations],
  bare: (operations: Operation[]): unknown[] => operations,
};

export const NOT_UNDERSTOOD = [400, 404, 405, 415, 422];

interface Patch {
  id: string;
  name: string;
  operations: Operation[];
  isShown(role: WireRole): boolean;
}

async function send({ api, retry }: Context<Adobe>, patch: Patch, bodies: unknown[]): Promise<boolean> {
  const { id, name } = patch;
  let reply: WireRole | undefined;
  try {
    for (const json of bodies) {
      reply = await api.http.call({
        action: `update role ${quote(name)}`,
        method: "PATCH",
        path: rolePath(id),
        json,
        reply: roleSchema.optional().catch(undefined),
      });
    }
  } catch (error) {
    if (isRefusal(error, ...NOT_UNDERSTOOD)) return false;
    throw error;
  }
  const isShown = (role: WireRole | undefined) => role !== undefined && patch.isShown(role);
  // If the reply shows the role unchanged, the change is unlikely to appear later, so the wait is shorter.
  const waitMs = reply && !isShown(reply) ? retry.lagMs / 5 : retry.lagMs;
  return isShown(await retry.until(() => api.role(id), isShown, waitMs));
}

/** Tries each form until a read shows the change, and returns whether any form worked. */
export async function patchRole(context: Context<Adobe>, patch: Patch): Promise<boolean> {
  const { api } = context;
  for (const [form, bodiesOf] of Object.entries(PATCH_FORMS)) {
    if ((api.patchForm ?? form) !== form || !(await send(context, patch, bodiesOf(patch.operations)))) continue;
    api.patchForm = form;
    return true;
  }
  return false;
}
