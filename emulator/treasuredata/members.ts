import { z } from "zod";
import { type Api, refuse } from "../core/api";
import { finder, remove, unique } from "../core/lists";
import { distinct } from "./permissions";
import type { TreasureDataPermissions, TreasureDataPolicy, TreasureDataState } from "./state";
import { acl, body, type Context, findPolicy, findUser, showPolicy } from "./wire";

// One endpoint takes its ids as integers and the other as strings.
const userIds = z.strictObject({ user_ids: z.array(z.int()) });
const policyIds = z.strictObject({ policy_ids: z.array(z.string()) });

export function memberRoutes(api: Api<TreasureDataState>): void {
  api.get(`${acl}/policies/:policy/users`, (c) => {
    const { users, accountId } = c.env.state;
    const find = finder(users);
    const members = c.env.mix(findPolicy(c).user_ids).flatMap((id) => find(id) ?? []);
    return c.json(members.map(({ id, email, name }) => ({ user_id: id, account_id: accountId, email, name })));
  });

  api.patch(`${acl}/policies/:policy/users`, (c) => {
    const policy = findPolicy(c);
    policy.user_ids = unique(body(c, userIds).user_ids).map((id) => findUser(c, id).id);
    return c.json(showUsers(c, policy.user_ids));
  });

  const pair = [`${acl}/policies/:policy/users/:user`, `${acl}/users/:user/policies/:policy`];
  api.on(["POST", "DELETE"], pair, (c) => {
    const policy = findPolicy(c);
    const attach = c.req.method === "POST";
    const changed = setMember(policy, findUser(c).id, attach);
    if (!changed && c.env.state.options.repeatedMembership === "refused") {
      if (attach) refuse(409, "The user already has this policy");
      refuse(404, "The user does not have this policy");
    }
    return c.json(showPolicy(c, policy));
  });

  api.get(`${acl}/users`, (c) => {
    const ids = c.env.mix(c.env.state.users).map((user) => user.id);
    return c.json(showUsers(c, ids));
  });

  api.get(`${acl}/users/:user`, (c) => c.json({ user_id: findUser(c).id, ...showAccess(c, policiesOf(c)) }));

  api.get(`${acl}/users/:user/policies`, (c) => c.json(policiesOf(c).map((policy) => showPolicy(c, policy))));

  api.patch(`${acl}/users/:user/policies`, (c) => {
    const { id } = findUser(c);
    const wanted = new Set(body(c, policyIds).policy_ids.map((policy) => findPolicy(c, policy)));
    for (const policy of c.env.state.policies) setMember(policy, id, wanted.has(policy));
    return c.json([...wanted].map((policy) => showPolicy(c, policy)));
  });
}

/** Says whether anything changed. */
function setMember({ user_ids }: TreasureDataPolicy, id: number, member: boolean): boolean {
  if (user_ids.includes(id) === member) return false;
  if (member) user_ids.push(id);
  else remove(user_ids, id);
  return true;
}

function policiesOf(c: Context): TreasureDataPolicy[] {
  const { id } = findUser(c);
  return c.env.mix(c.env.state.policies.filter((policy) => policy.user_ids.includes(id)));
}

function showUsers(c: Context, ids: number[]): object[] {
  const held = new Map(ids.map((id) => [id, [] as TreasureDataPolicy[]]));
  for (const policy of c.env.state.policies) for (const id of policy.user_ids) held.get(id)?.push(policy);
  // Most users hold the same policies as many others, so each combination is added up once.
  const totals = new Map<string, object>();
  return [...held].map(([user_id, policies]) => {
    const key = policies.map(({ id }) => id).join();
    if (!totals.has(key)) totals.set(key, showAccess(c, policies));
    return { user_id, ...totals.get(key) };
  });
}

/** A user's permissions are the total of their policies. */
function showAccess(c: Context, policies: TreasureDataPolicy[]): object {
  const permissions: TreasureDataPermissions = {};
  for (const policy of policies) {
    for (const [type, grants] of Object.entries(policy.permissions)) (permissions[type] ??= []).push(...grants);
  }
  for (const [type, grants] of Object.entries(permissions)) permissions[type] = distinct(grants);
  const shown = policies.map((policy) => showPolicy(c, policy));
  return { account_id: c.env.state.accountId, permissions, policies: shown };
}
