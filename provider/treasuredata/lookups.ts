import { userMember } from "../core/define/binding";
import { nonEmpty, required, text } from "../core/fields";
import { path } from "../core/http/client";
import { lookUp, outputForm, searchKeys } from "../core/program/lookup";
import type { LookupArgs } from "../core/program/types";
import { findOne } from "../core/search";
import { quote } from "../core/wording";
import { vendor } from "./client";
import { databaseSchema } from "./wire";

export interface GetPolicyArgs extends LookupArgs {
  /** Give this or `name`. */
  id?: string | number;
  name?: string;
}

export interface GetPolicyResult {
  id: string;
  name: string;
  description: string;
}

/** A policy, by id or by name. A name that several policies have is an error. */
export function getPolicy(args: GetPolicyArgs): Promise<GetPolicyResult> {
  return lookUp(vendor, "getPolicy", searchKeys("id", "name"), args, async (api, wanted) => {
    const policy = await findOne(vendor, "policy", wanted, (fresh) => api.policies.get(fresh));
    return { id: policy.id, name: policy.name, description: policy.description ?? "" };
  });
}
export const getPolicyOutput = outputForm(getPolicy);

export interface GetUserArgs extends LookupArgs {
  /** Give this or `email`. */
  id?: string | number;
  email?: string;
}

export interface GetUserResult {
  id: string;
  email: string;
  name: string;
  administrator: boolean;
  /** For a `RoleSubjectBinding`'s `subjects`. */
  subject: string;
}

/** A user, by id or by email. */
export function getUser(args: GetUserArgs): Promise<GetUserResult> {
  return lookUp(vendor, "getUser", searchKeys("id", "email"), args, async (api, wanted) => {
    const user = await findOne(vendor, "user", wanted, (fresh) => api.users.get(fresh));
    const { id, email, name, administrator } = user;
    return { id, email, name: name ?? "", administrator: administrator ?? false, subject: userMember(user).names[0] };
  });
}
export const getUserOutput = outputForm(getUser);

export interface GetDatabaseArgs extends LookupArgs {
  name: string;
}

export interface GetDatabaseResult {
  /** For the `ids` of a `Databases` permission. */
  id: string;
  name: string;
}

/** A database, by name. */
export function getDatabase(args: GetDatabaseArgs): Promise<GetDatabaseResult> {
  return lookUp(vendor, "getDatabase", { name: required(text(nonEmpty)) }, args, (api, { name }) =>
    api.http.call({
      action: `find database ${quote(name)}`,
      path: path`/v3/database/show/${name}`,
      reply: databaseSchema,
      advice: { 404: "Check the name, and that the key's user may see the database." },
    }),
  );
}
export const getDatabaseOutput = outputForm(getDatabase);
