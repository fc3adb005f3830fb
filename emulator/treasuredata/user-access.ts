import { type Api, refuse } from "../core/api";
import { directTypes, includedOperations } from "./catalogue";
import { distinct, patched, permissionsBody } from "./permissions";
import type { TreasureDataPermissions, TreasureDataPolicy, TreasureDataState, TreasureDataUser } from "./state";
import { acl, body, type Context, findUser, showPolicy } from "./wire";

interface Access {
  account_id: number;
  permissions: TreasureDataPermissions;
  policies?: object[];
}

/** What each user can do in total, and the permissions that a user holds outside any policy. */
export function userAccessRoutes(api: Api<TreasureDataState>): void {
  api.get(`${acl}/users`, (c) => {
    requireReadable(c);
    return c.json(showAccess(c, shownUsers(c, c.env.mix(c.env.state.users))));
  });

  api.get(`${acl}/users/:user`, (c) => {
    requireReadable(c);
    return c.json(showAccess(c, shownUsers(c, [findUser(c)]))[0] ?? {});
  });

  api.patch(`${acl}/users/:user/permissions`, (c) => {
    const { state } = c.env;
    const reading = state.options.userPermissionsPatch;
    if (reading === "refused") refuse(403, "This account gives permissions through policies");
    const user = findUser(c);
    const sent = body(c, permissionsBody);
    for (const [type, grants] of Object.entries(sent)) {
      const operations = directTypes.get(type) ?? refuse(422, `A user cannot hold ${type} directly`);
      const stray = grants.find(({ operation }) => !operations.includes(operation));
      if (stray) refuse(422, `A user cannot hold ${type} ${stray.operation} directly`);
    }
    const written = patched(state, {}, sent);
    if (reading !== "ignored") user.permissions = { ...(reading === "merges" && user.permissions), ...written };
    return c.json({ user_id: user.id, permissions: user.permissions ?? {} });
  });
}

export function showAccess(c: Context, users: TreasureDataUser[]): object[] {
  const held = new Map(users.map(({ id }) => [id, [] as TreasureDataPolicy[]]));
  for (const policy of c.env.state.policies) for (const id of policy.user_ids) held.get(id)?.push(policy);
  // Most users hold the same access as many others, so each combination is added up once.
  const totals = new Map<string, Access>();
  return users.map((user) => {
    const policies = held.get(user.id) ?? [];
    const key = JSON.stringify([policies.map(({ id }) => id), user.administrator, user.permissions]);
    if (!totals.has(key)) totals.set(key, accessOf(c, user, policies));
    return { user_id: user.id, ...totals.get(key) };
  });
}

function requireReadable(c: Context): void {
  const { userAccess } = c.env.state.options;
  if (userAccess === "forbidden") refuse(403, "The caller may not read the permissions of users");
  if (userAccess === "notFound") refuse(404, "Not Found");
}

function shownUsers({ env: { state } }: Context, users: TreasureDataUser[]): TreasureDataUser[] {
  if (state.options.usersWithoutAccess === "listed") return users;
  const holders = new Set(state.policies.flatMap((policy) => policy.user_ids));
  return users.filter(
    ({ id, administrator, permissions = {} }) =>
      holders.has(id) || administrator || Object.values(permissions).flat().length > 0,
  );
}

function accessOf(c: Context, user: TreasureDataUser, policies: TreasureDataPolicy[]): Access {
  const { state, mix } = c.env;
  const { userPermissions, administratorPermissions, userPolicies } = state.options;
  const sources = [
    ...(userPermissions === "direct" ? [] : policies.map((policy) => policy.permissions)),
    ...(userPermissions === "policies" ? [] : [user.permissions ?? {}]),
    ...(user.administrator && administratorPermissions === "everything" ? [everything(state)] : []),
  ];
  return {
    account_id: state.accountId,
    permissions: total(state, sources),
    policies: userPolicies === "present" ? mix(policies).map((policy) => showPolicy(c, policy)) : undefined,
  };
}

function total(
  { options, permissionTypes }: TreasureDataState,
  sources: TreasureDataPermissions[],
): TreasureDataPermissions {
  const sum: TreasureDataPermissions = {};
  for (const [type, grants] of sources.flatMap((source) => Object.entries(source))) {
    const implied = (options.impliedUserPermissions ? grants : []).flatMap((grant) =>
      (includedOperations.get(grant.operation) ?? [])
        .filter((operation) => permissionTypes[type]?.operations.includes(operation))
        .map((operation) => ({ ...grant, operation })),
    );
    (sum[type] ??= []).push(...grants, ...implied);
  }
  return Object.fromEntries(Object.entries(sum).map(([type, grants]) => [type, distinct(grants)]));
}

/** Every operation that needs no target, except those that block access. */
function everything({ permissionTypes }: TreasureDataState): TreasureDataPermissions {
  const entries = Object.entries(permissionTypes).flatMap(([type, { operations, requiredFor = [] }]) => {
    const open = operations.filter((operation) => !requiredFor.includes(operation) && !operation.startsWith("blocked"));
    return open.length > 0 ? [[type, open.map((operation) => ({ operation }))] as const] : [];
  });
  return Object.fromEntries(entries);
}
