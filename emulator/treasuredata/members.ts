import { z } from "zod";
import { type Api, refuse } from "../core/api";
import { finder, remove, unique } from "../core/lists";
import type { TreasureDataPolicy, TreasureDataState } from "./state";
import { showAccess } from "./user-access";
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
    const users = unique(body(c, userIds).user_ids).map((id) => findUser(c, id));
    policy.user_ids = users.map(({ id }) => id);
    return c.json(showAccess(c, users));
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
