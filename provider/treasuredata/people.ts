import { type People, userMember } from "../core";
import type { TreasureData } from "./client";

export const people: People<TreasureData> = {
  roleClasses: ["Policy"],
  limits: [
    "Treasure Data does not tell when a user last signed in, or whether with two factors. Permissions set on a user outside any policy are not read.",
  ],
  subject: /^user:\d+$/,

  list: async (api) =>
    (await api.users.get()).map((user) => ({
      names: userMember(user).names,
      email: user.email,
      name: user.name ?? undefined,
      flags: [...(user.account_owner ? ["account owner"] : []), ...(user.administrator ? ["administrator"] : [])],
    })),
};
