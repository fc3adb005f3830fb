import { type Checkup, readFirst } from "../core";
import type { TreasureData } from "./client";
import { probe } from "./probe";
import { columnRulesSchema, policySchema } from "./wire";

const ofPolicy = (read: (api: TreasureData, id: string) => Promise<unknown>) => (api: TreasureData) =>
  readFirst(api.policies.get(), ({ id }) => read(api, id));

export const checkup: Checkup<TreasureData> = {
  signIn: "key",
  endpoints: [
    { name: "GET /user/list", read: (api) => api.users.get() },
    { name: "GET /user/show", read: (api) => api.caller.get() },
    { name: "GET /policies", read: (api) => api.policies.get() },
    { name: "GET /policies/{id}", read: ofPolicy((api, id) => api.ofPolicy(id, "", policySchema)) },
    { name: "GET /policies/{id}/permissions", read: ofPolicy((api, id) => api.permissions(id).read()) },
    { name: "GET /policies/{id}/users", read: ofPolicy((api, id) => api.members(id)) },
    {
      name: "GET /policies/{id}/column_permissions",
      onlyFor: "columnPermissions",
      read: ofPolicy((api, id) => api.ofPolicy(id, "column_permissions", columnRulesSchema)),
    },
    { name: "GET /policy_groups", onlyFor: "PolicyGroup", read: (api) => api.groups.get() },
    {
      name: "GET /policy_groups/{id}/policies",
      onlyFor: "PolicyGroup",
      read: (api) => readFirst(api.groups.get(), ({ id, name }) => api.policyIdsOfGroup(id, name)),
    },
    {
      name: "GET /access_control/users",
      onlyFor: "direct permissions in an audit",
      read: (api) => api.userPermissions(),
    },
  ],
  probe,
};
