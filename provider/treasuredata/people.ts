import { type People, userMember } from "../core";
import type { TreasureData } from "./client";
import { databaseNames } from "./database-names";

const FLAGS = [
  ["account_owner", "account owner"],
  ["administrator", "administrator"],
  ["delegated_admin", "delegated admin"],
] as const;

export const people: People<TreasureData> = {
  roleClasses: ["Policy"],
  grantsField: "permissions",
  idsInGrants: { pattern: /^(permissions: Databases \S+ )ids=(\S+)$/, names: databaseNames },
  limits: [
    "Treasure Data does not tell when a user last signed in, or whether with two factors. Permissions set on a user outside any policy are not read.",
  ],
  subject: /^user:\d+$/,

  list: async (api) =>
    (await api.users.get()).map((user) => ({
      names: userMember(user).names,
      email: user.email,
      name: user.name ?? undefined,
      flags: FLAGS.flatMap(([field, flag]) => (user[field] ? flag : [])),
    })),
};
