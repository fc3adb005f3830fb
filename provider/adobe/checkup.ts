import { type Checkup, readFirst } from "../core";
import type { Adobe } from "./client";
import { SYSTEM_ADMINISTRATORS } from "./directory";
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
      onlyFor: "checking whether labels restrict anybody",
      read: (api) => api.catalogues.labelPolicy.get(),
    },
    {
      name: "GET /usermanagement/users",
      onlyFor: "user:<email>, getUser, User, GroupBinding and addresses in an audit",
      read: (api) => api.directory.users.get(),
    },
    {
      name: "GET /usermanagement/…/users/{email}",
      onlyFor: "user:<email> and getUser",
      read: (api) =>
        readFirst(api.directory.users.get(), ({ email }) => api.directory.lookUp(email?.toLowerCase() ?? "")),
    },
    {
      name: "GET /usermanagement/groups",
      onlyFor: "group:<name>, and groups in an audit",
      read: (api) => api.directory.groups.get(),
    },
    {
      name: "GET /usermanagement/users/…/{group}",
      onlyFor: "a GroupBinding of an empty group",
      read: (api) => api.directory.hasGroup(SYSTEM_ADMINISTRATORS),
    },
    {
      name: "POST /usermanagement/action?testOnly",
      onlyFor: "User and GroupBinding",
      // No account can have this address, so the command would change nothing even if it were carried out.
      read: (api) =>
        api.actions
          .test({ user: "doctor@saas-rbac.invalid", do: [{ update: { firstname: "Doctor" } }] })
          .then(() => true),
    },
  ],
  probe,
};
