import { field, lookUp, type LookupArgs, lookUpOne, outputForm, path, quote, userMember } from "../core";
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
  return lookUpOne(vendor, "getPolicy", args, {
    list: (api, fresh) => api.policies.get(fresh),
    result: ({ id, name, description }) => ({ id, name, description: description ?? "" }),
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
  return lookUpOne(vendor, "getUser", args, {
    keys: ["id", "email"],
    list: (api, fresh) => api.users.get(fresh),
    result(user) {
      const { id, email, name, administrator } = user;
      return { id, email, name: name ?? "", administrator: administrator ?? false, subject: userMember(user).names[0] };
    },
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
  return lookUp(vendor, "getDatabase", { name: field.required(field.text(field.nonEmpty)) }, args, (api, { name }) =>
    api.http.call({
      action: `find database ${quote(name)}`,
      path: path`/v3/database/show/${name}`,
      reply: databaseSchema,
      advice: { 404: "Check the name, and that the key's user may see the database." },
    }),
  );
}
export const getDatabaseOutput = outputForm(getDatabase);
