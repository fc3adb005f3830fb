// What custom roles and Everyone have in common: their grants, and how those are written.
import { z } from "zod";
import type { Context, Found, Problem, SpecOf } from "../core";
import {
  canonical,
  field,
  goneError,
  idSchema,
  isRecord,
  isRefusal,
  listing,
  nearest,
  path,
  quote,
  RbacError,
} from "../core";
import { type Periscope, vendor, type WriteRequest } from "./client";
import type { WireGrant, WireRole } from "./wire";

const DASHBOARD = "Dashboard";

export const grantFields = {
  privileges: field.setsByKey(),
  dashboards: field.grants({
    schema: z.array(z.strictObject({ dashboardId: idSchema, permissions: z.array(field.nonEmpty) })),
    empty: [],
    store: (list) =>
      field.groupedSets(
        list.flatMap(({ dashboardId, permissions }) => permissions.map((name) => [dashboardId, name] as const)),
      ),
    load: (stored) =>
      isRecord(stored) && Object.values(stored).every(isRecord)
        ? Object.entries(stored).map(([dashboardId, set]) => ({ dashboardId, permissions: field.keysOfSet(set) }))
        : stored,
  }),
};
export type Grants = SpecOf<typeof grantFields>;
type RoleChange = Grants & { name?: string; description?: string };

const onDashboard = (grant: WireGrant) => grant.object_type === DASHBOARD && typeof grant.object_id === "string";
const sameObject = (a: WireGrant, b: WireGrant) =>
  a.object_type === b.object_type && (a.object_id ?? null) === (b.object_id ?? null);

export function grantsOf(role: WireRole): Required<Grants> {
  const privileges = new Map<string, string[]>();
  for (const { object_type: type, permissions } of role.privileges) {
    if (permissions.length > 0) privileges.set(type, [...(privileges.get(type) ?? []), ...permissions]);
  }
  const dashboards = role.permissions
    .filter((grant) => onDashboard(grant) && grant.permissions.length > 0)
    .map(({ object_id, permissions }) => ({ dashboardId: String(object_id), permissions }));
  return { privileges: Object.fromEntries(privileges), dashboards };
}

/** Warns about grants that we cannot manage, because a list of all roles would otherwise seem complete. */
export function warnOfOtherGrants(api: Periscope, { name, permissions }: WireRole): void {
  const types = new Set(
    permissions
      .filter((grant) => !onDashboard(grant) && grant.permissions.length > 0)
      .map(({ object_type }) => object_type),
  );
  if (types.size === 0) return;
  api.toolkit.warn(
    `Periscope role ${quote(name)} has grants on single objects of type ${listing([...types])}. This package cannot manage such grants, so it leaves them as they are.`,
  );
}

/** Builds both complete arrays. Anything that is not declared, or not understood, is sent back as it was read. */
export function grantsToWire(
  { privileges, dashboards }: Grants,
  held?: WireRole,
): Pick<WireRole, "privileges" | "permissions"> {
  const over = (old: WireGrant[] = [], list: WireGrant[]) =>
    list.map((grant) => ({ ...old.find((was) => sameObject(was, grant)), ...grant }));
  const siteWide =
    privileges && Object.entries(privileges).map(([object_type, permissions]) => ({ object_type, permissions }));
  const single = dashboards?.map(({ dashboardId, permissions }) => ({
    object_type: DASHBOARD,
    object_id: dashboardId,
    permissions,
  }));
  const others = held?.permissions.filter((grant) => !onDashboard(grant)) ?? [];
  return {
    privileges: siteWide ? over(held?.privileges, siteWide) : (held?.privileges ?? []),
    permissions: single ? [...others, ...over(held?.permissions, single)] : (held?.permissions ?? []),
  };
}

/** Returns an empty entry for each object that still has grants and is not in `sent`. */
function leftOver(held: WireGrant[], sent: WireGrant[]): WireGrant[] {
  const remaining = held.filter(
    (grant) => grant.permissions.length > 0 && !sent.some((other) => sameObject(other, grant)),
  );
  return remaining.map((grant) => ({ ...grant, permissions: [] }));
}

async function readRole(api: Periscope, id: string): Promise<WireRole> {
  const role = await api.role(id);
  if (!role) throw goneError(vendor.title, "role", id);
  return role;
}

function putFor(api: Periscope, held: WireRole, wanted: RoleChange) {
  return {
    action: `update role ${quote(held.name)}`,
    method: "PUT",
    path: path`/api/v1/roles/${held.id}`,
    json: {
      updated_by_email: api.settings.actorEmail,
      // Periscope may treat an unchanged name as a duplicate, or as an attempt to rename Everyone.
      name: wanted.name === held.name ? undefined : wanted.name,
      description: wanted.description,
      ...grantsToWire(wanted, held),
    },
  } satisfies WriteRequest;
}

/**
 * A PUT may replace the arrays or merge into them. If it merges, a grant is removed only when it is sent as an empty
 * entry.
 */
export async function updateRole({ api, retry }: Context<Periscope>, id: string, wanted: RoleChange): Promise<void> {
  const held = await readRole(api, id);
  const put = putFor(api, held, wanted);
  await api.http.call({ ...put, builtOnRead: true });

  const remaining = (role: WireRole) => ({
    privileges: wanted.privileges ? leftOver(role.privileges, put.json.privileges) : [],
    permissions: wanted.dashboards ? leftOver(role.permissions, put.json.permissions) : [],
  });
  const clean = (role: WireRole) => Object.values(remaining(role)).flat().length === 0;
  if (clean(held)) return;
  const after = await retry.until(() => readRole(api, id), clean, retry.lagMs / 5);
  if (clean(after)) return;
  const { json } = putFor(api, after, wanted);
  const { privileges, permissions } = remaining(after);
  await api.http.call({
    ...put,
    json: {
      ...json,
      name: undefined,
      privileges: [...json.privileges, ...privileges],
      permissions: [...json.permissions, ...permissions],
    },
    builtOnRead: true,
  });
}

/** There is no list of permission names, so suggestions come from those that the site's roles use. */
async function suggestions(api: Periscope, { privileges = {}, dashboards = [] }: Grants): Promise<string[]> {
  const used = (await api.roles.get()).flatMap((role) => [...(role.privileges ?? []), ...(role.permissions ?? [])]);
  const known = new Set(used.flatMap(({ object_type, permissions }) => [object_type, ...permissions]));
  const given = [...Object.entries(privileges).flat(2), ...dashboards.flatMap(({ permissions }) => permissions)];
  return [...new Set(given)].flatMap((name) => {
    const meant = known.has(name) ? undefined : nearest(name, known);
    return meant ? `For ${quote(name)}, did you mean ${quote(meant)}?` : [];
  });
}

export async function dryRunRole(
  { api, secretFields }: Context<Periscope>,
  wanted: RoleChange,
  target: WriteRequest | Found<unknown>,
): Promise<void> {
  if (!api.settings.dryRun) return;
  try {
    if ("method" in target) return await api.dryRun(target);
    const held = await readRole(api, target.id);
    const content = (role: WireRole) =>
      canonical([
        role.name,
        role.description,
        grantFields.privileges.store(grantsOf(role).privileges),
        grantFields.dashboards.store(grantsOf(role).dashboards),
      ]);
    await api.dryRun(putFor(api, held, wanted), async () => content(await readRole(api, held.id)) !== content(held));
  } catch (error) {
    if (!isRefusal(error, 400)) throw error;
    // A suggestion would reveal a secret argument.
    const plain = Object.fromEntries(Object.entries(wanted).filter(([name]) => !secretFields.includes(name)));
    const advice = await suggestions(api, plain);
    const fallback = 'Check periscope:actorEmail, and the names against periscope.getRole({ name: "Admin" }).';
    throw new RbacError(`${error.message}\n${advice.join(" ") || fallback}`);
  }
}

export async function unknownDashboards(
  api: Periscope,
  { dashboards = [] }: Grants,
  old: Grants | undefined,
): Promise<Problem[]> {
  const had = new Set(old?.dashboards?.map(({ dashboardId }) => dashboardId));
  const added = dashboards.map(({ dashboardId }) => dashboardId).filter((id) => !had.has(id));
  const existing = added.length > 0 ? await api.dashboards.get() : [];
  const ids = existing.map(({ id }) => id);
  return added
    .filter((id) => !ids.includes(id))
    .map((id) => {
      const named = existing.filter(({ name }) => name === id).map((dashboard) => dashboard.id);
      const meant = (named.length > 0 ? named : [nearest(id, ids) ?? []].flat()).map(quote).join(" or ");
      const advice = `${meant ? `Did you mean ${meant}? ` : ""}periscope.getDashboard({ name }) gives a dashboard's id.`;
      return {
        property: "dashboards",
        reason: `dashboards: the site has no dashboard with the id ${quote(id)}. ${advice}`,
      };
    });
}
