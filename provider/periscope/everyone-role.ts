import { defineResource, type ProfileArgs, quote, RbacError } from "../core";
import { type Periscope, vendor } from "./client";
import { dryRunRole, grantFields, grantsOf, unknownDashboards, updateRole } from "./role-grants";
import type { RoleGrantArgs } from "./types";
import { EVERYONE } from "./wire";

export interface EveryoneRoleArgs extends RoleGrantArgs, ProfileArgs {}

async function everyoneId(api: Periscope): Promise<string> {
  const id = await api.everyoneId();
  if (id !== undefined) return id;
  throw new RbacError("Periscope lists no role called Everyone.\nCheck that the site has role-based access control.");
}

async function read(api: Periscope, id: string) {
  const role = await api.role(id);
  if (role && role.name !== EVERYONE) {
    throw new RbacError(
      `Periscope role ${id} is ${quote(role.name)}, not Everyone, whose id is ${await everyoneId(api)}.`,
    );
  }
  return role && { id, spec: grantsOf(role) };
}

/** @internal */
export const everyoneRole = defineResource({
  vendor,
  name: "EveryoneRole",
  noun: "Everyone role",
  fields: grantFields,

  validate: ({ api }, role, old) => unknownDashboards(api, role, old),
  dryRun: async (context, role, existing) => existing && dryRunRole(context, role, existing),

  adopt: everyoneId,
  read,
  list: async (api) => [await read(api, await everyoneId(api))].filter((found) => found !== undefined),
  update: updateRole,
});
