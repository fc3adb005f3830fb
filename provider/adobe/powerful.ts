import { builtInRole, grant, type PowerfulTable } from "../core/oversight/powerful";
import type { Adobe } from "./client";

export const powerful: PowerfulTable<Adobe> = {
  rows: [
    builtInRole("Default production all access", "admin", "has nearly every right in production"),
    builtInRole("Sandbox Administrators", "admin", "manages every sandbox"),
    grant("permissionSets: manage-sandboxes", "admin", "creates and deletes sandboxes"),
    grant("permissionSets: reset-sandboxes", "admin", "wipes a sandbox"),
    grant("permissionSets: manage-profiles", "personal data", "reads and changes customers' profiles"),
    grant("permissionSets: view-profiles", "personal data", "shows customers' profiles"),
    grant("permissionSets: view-identity-graph", "personal data", "shows which identities belong to one customer"),
    grant("permissionSets: export-audience-for-segment", "personal data", "exports the members of an audience"),
    grant("labels: core/I1", "personal data", "opens data that identifies a person directly"),
    grant("labels: core/I2", "personal data", "opens data that identifies a person indirectly"),
    grant("labels: core/S1", "personal data", "opens precise locations"),
    grant("labels: core/S2", "personal data", "opens broad locations"),
  ],
  builtInName: async (api, id) =>
    (await api.roles.get()).find((role) => role.id === id && role.roleType === "system-defined")?.name,
};
