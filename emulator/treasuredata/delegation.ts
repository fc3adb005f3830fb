import { z } from "zod";
import { type Api, refuse } from "../core/api";
import { byId, remove, sameText, unique } from "../core/lists";
import type { TreasureDataPolicyGroup, TreasureDataState, TreasureDataUser } from "./state";
import { body, type Context, findUser, requireDelegatedAdmin } from "./wire";

const userIds = z.strictObject({ user_ids: z.array(z.string()) });

/** A group's two lists of people, and the field of a user that holds each. */
const lists = { users: "policy_group_tags", delegated_admins: "delegated_policy_groups" } as const;

/** Who is in a policy group, who administers it, and who is a delegated admin at all. */
export function delegationRoutes(api: Api<TreasureDataState>): void {
  for (const [list, field] of Object.entries(lists)) {
    const path = `/v3/policy_group_tags/:tag/${list}`;
    const show = (c: Context) => {
      const { users, options } = c.env.state;
      const ids = users.filter((user) => user[field]?.includes(c.req.param("tag") ?? "")).map(({ id }) => id);
      return c.json({ user_ids: c.env.mix(ids).map((id) => (options.groupUserIds === "strings" ? String(id) : id)) });
    };

    api.get(path, (c) => {
      requireDelegatedAdmin(c.env.state);
      if (c.env.state.options.unknownTags === "notFound") taggedGroup(c);
      return show(c);
    });

    api.patch(path, (c) => {
      requireDelegatedAdmin(c.env.state);
      const { state } = c.env;
      const group = taggedGroup(c);
      const tag = group.taggable_name;
      const wanted = new Set(body(c, userIds).user_ids.map((id) => findUser(c, id)));
      if (list === "delegated_admins") checkFlags(state, [...wanted]);
      for (const user of wanted) user[field] = unique([...(user[field] ?? []), tag]);
      const leavers = state.users.filter((user) => user[field]?.includes(tag) && !wanted.has(user));
      for (const user of state.options.groupPatch === "replaces" ? leavers : []) {
        user[field] = user[field]?.filter((other) => other !== tag);
        if (list === "users" && state.options.leavingGroup === "detaches") detach(state, group, user);
      }
      return state.options.groupPatchReply === "ids" ? show(c) : c.body(null, 204);
    });
  }

  for (const change of ["add", "remove"]) {
    api.post(`/v3/user/delegated_admin/${change}/:email`, (c) => {
      requireDelegatedAdmin(c.env.state);
      const { users, options } = c.env.state;
      const email = c.req.param("email");
      const user = users.find((other) => sameText(other.email, email)) ?? refuse(404, `User ${email} does not exist`);
      const promote = change === "add";
      const needless = (user.delegated_admin ?? false) === promote || (promote && user.administrator);
      if (needless && options.needlessPromotion === "refused")
        refuse(422, `Cannot ${change} ${email} as a delegated admin`);
      user.delegated_admin = promote;
      if (!promote && options.demotion === "leavesGroups") user.delegated_policy_groups = [];
      return c.json({ user_email: user.email, delegated_admin: promote });
    });
  }
}

/** Gives a renamed group its new tag, as `renamedGroupTag` says. */
export function retag(state: TreasureDataState, group: TreasureDataPolicyGroup): void {
  if (state.options.renamedGroupTag === "kept") return;
  const old = group.taggable_name;
  group.taggable_name = state.tagFor(group.name);
  if (state.options.renamedGroupTag === "orphaned") return;
  for (const user of state.users) {
    for (const field of Object.values(lists))
      user[field] &&= user[field].map((tag) => (tag === old ? group.taggable_name : tag));
  }
}

/** The three fields that a user has while the account has Delegated Admin. */
export function delegationFields({ options, policyGroups }: TreasureDataState, user: TreasureDataUser): object {
  if (options.policyGroups !== "enabled") return {};
  const nameOf = (tag: string) => policyGroups.find((group) => group.taggable_name === tag)?.name ?? tag;
  const show = (tags: string[] = []) => (options.groupsOnUsers === "name" ? tags.map(nameOf) : tags);
  return {
    delegated_admin: user.delegated_admin ?? false,
    delegated_policy_groups: show(user.delegated_policy_groups),
    policy_group_tags: show(user.policy_group_tags),
  };
}

function taggedGroup(c: Context): TreasureDataPolicyGroup {
  const tag = c.req.param("tag") ?? "";
  const group = c.env.state.policyGroups.find(({ taggable_name }) => taggable_name === tag);
  return group ?? refuse(404, `Policy group ${tag} does not exist`);
}

function checkFlags({ options }: TreasureDataState, admins: TreasureDataUser[]): void {
  for (const user of admins.filter(({ delegated_admin }) => !delegated_admin)) {
    if (options.adminWithoutFlag === "refused") refuse(422, `User ${user.id} is not a delegated admin`);
    if (options.adminWithoutFlag === "promoted") user.delegated_admin = true;
  }
}

function detach({ policies }: TreasureDataState, group: TreasureDataPolicyGroup, user: TreasureDataUser): void {
  for (const id of group.policy_ids) remove(byId(policies, id)?.user_ids ?? [], user.id);
}
