import { type Checkup, readFirst } from "../core";
import type { Adobe } from "./client";
import { people } from "./people";
import { probe } from "./probe";

export const checkup: Checkup<Adobe> = {
  signIn: "token",
  endpoints: [
    { name: "GET /roles", read: (api) => api.roles.get() },
    { name: "GET /roles/{id}", read: (api) => readFirst(api.roles.get(), ({ id }) => api.role(id)) },
    { name: "GET /roles/{id}/subjects", read: (api) => readFirst(api.roles.get(), ({ id }) => api.subjects(id)) },
    {
      name: "GET /products/{id}/permission-sets",
      onlyFor: "getPermissionSets, and checking permissionSets in a preview",
      read: (api) => api.catalogues.permissionSets.get(),
    },
    {
      name: "GET /sandboxes",
      onlyFor: "checking sandboxes in a preview",
      read: (api) => api.catalogues.sandboxes.get(),
    },
    { name: "GET /labels", onlyFor: "checking labels in a preview", read: (api) => api.catalogues.labels.get() },
    {
      name: "GET /policies",
      onlyFor: "telling whether labels restrict anybody",
      read: (api) => api.catalogues.labelPolicy.get(),
    },
    {
      name: "GET /usermanagement/…/users/{email}",
      onlyFor: "getUser and `audit --who`",
      // "No such user" shows that the API answers this credential.
      read: async (api) => (await people.subjectFor?.(api, "saas-rbac-doctor@example.com")) ?? true,
    },
  ],
  probe,
};
