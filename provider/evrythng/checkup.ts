import { type Checkup, readFirst } from "../core";
import type { Evrythng } from "./client";
import { probe } from "./probe";
import { permissionsOf } from "./roles";
import { BUILT_IN_IDS, isAppUserRole, pathGrantSchema, switchSchema } from "./wire";

/** A built-in role may have no permissions to show, so reading one would not test the endpoint. */
async function customRoles(api: Evrythng, forApplications: boolean) {
  return (await api.roles.get()).filter(
    (role) => !BUILT_IN_IDS.includes(role.id) && isAppUserRole(role) === forApplications,
  );
}

export const checkup: Checkup<Evrythng> = {
  signIn: "key",
  endpoints: [
    { name: "GET /access", read: (api) => api.caller.get() },
    { name: "GET /roles", read: (api) => api.roles.get() },
    { name: "GET /roles/{id}", read: (api) => readFirst(api.roles.get(), ({ id }) => api.role(id)) },
    {
      name: "GET /roles/{id}/permissions (operators)",
      read: (api) => readFirst(customRoles(api, false), (role) => permissionsOf(api, role, switchSchema)),
    },
    {
      name: "GET /roles/{id}/permissions (applications)",
      read: (api) => readFirst(customRoles(api, true), (role) => permissionsOf(api, role, pathGrantSchema)),
    },
    { name: "GET /accounts/{id}/accesses", read: (api) => api.accesses.get() },
    { name: "GET /projects", read: (api) => api.projects.get() },
    {
      name: "GET /projects/{id}/applications",
      read: (api) => readFirst(api.projects.get(), ({ id }) => api.applicationsOf(id)),
    },
  ],
  probe,
};
