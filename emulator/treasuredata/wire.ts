import { z } from "zod";
import { type ApiContext, jsonBody, refuse } from "../core/api";
import { byId } from "../core/lists";
import type { TreasureDataPolicy, TreasureDataState, TreasureDataUser } from "./state";

export type Context = ApiContext<TreasureDataState>;

export const acl = "/v3/access_control";

export const name = z
  .string()
  .refine((text) => text.trim() !== "", "can't be blank")
  .refine((text) => [...text].length <= 255, "is too long (maximum is 255 characters)");

export function body<Body>(c: Context, schema: z.ZodType<Body>): Body {
  return jsonBody(c, schema, { invalid: 422 });
}

export function findPolicy(c: Context, id: string | number = c.req.param("policy") ?? ""): TreasureDataPolicy {
  return byId(c.env.state.policies, id) ?? refuse(404, `Policy ${id} does not exist`);
}

export function findUser(c: Context, id: string | number = c.req.param("user") ?? ""): TreasureDataUser {
  return byId(c.env.state.users, id) ?? refuse(404, `User ${id} does not exist`);
}

export function requireDelegatedAdmin({ options: { policyGroups } }: TreasureDataState): void {
  if (policyGroups === "forbidden") refuse(403, "Delegated Admin is not enabled for the account");
  if (policyGroups === "notFound") refuse(404, "Not Found");
}

export function checkNameIsFree(c: Context, others: { name: string }[], wanted: string): void {
  if (c.env.state.options.duplicateNames === "refused" && others.some((other) => other.name === wanted)) {
    refuse(409, "Name has already been taken");
  }
}

export function showPolicy({ env: { state } }: Context, policy: TreasureDataPolicy): object {
  const blank = { empty: "", null: null, absent: undefined }[state.options.blankDescription];
  return {
    id: policy.id,
    account_id: state.accountId,
    name: policy.name,
    description: policy.description || blank,
    user_count: policy.user_ids.length,
  };
}
