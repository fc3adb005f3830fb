import { type PowerfulTable, row } from "../core";

export const powerful: PowerfulTable = {
  rows: [
    row.flag("system administrator", "admin", "administers every product, user and role of the organisation"),
    row.flag("global administrator", "admin", "administers this organisation and those below it, and every role"),
    row.flag("product administrator", "admin", "can change every Experience Platform role"),
    row.builtInRole("Default production all access", "admin", "has nearly every right in production"),
    row.builtInRole("Sandbox Administrators", "admin", "manages every sandbox"),
    row.grant("permissionSets: manage-sandboxes", "admin", "creates and deletes sandboxes"),
    row.grant("permissionSets: reset-sandboxes", "admin", "wipes a sandbox"),
    row.grant("permissionSets: manage-dule-labels", "admin", "changes the labels that restrict data"),
    row.grant("permissionSets: manage-dule-policies", "admin", "changes the policies that restrict the use of data"),
    row.grant("permissionSets: manage-destinations", "credentials", "changes the accounts of destinations"),
    row.grant("permissionSets: activate-destinations", "personal data", "sends audiences to destinations"),
    row.grant("permissionSets: manage-queries", "personal data", "runs SQL on datasets"),
    row.grant(
      "permissionSets: manage-profiles",
      "personal data",
      "shows customers' profiles, and changes their datasets",
    ),
    row.grant("permissionSets: view-profiles", "personal data", "shows customers' profiles"),
    row.grant("permissionSets: view-identity-graph", "personal data", "shows which identities belong to one customer"),
    row.grant("permissionSets: export-audience-for-segment", "personal data", "exports the members of an audience"),
    row.grant("labels: core/I1", "personal data", "opens data that identifies a person directly"),
    row.grant("labels: core/I2", "personal data", "opens data that identifies a person indirectly"),
    row.grant("labels: core/S1", "personal data", "opens precise locations"),
    row.grant("labels: core/S2", "personal data", "opens broad locations"),
    row.grant("labels: core/PSPD", "personal data", "opens data in the law's special categories"),
    row.grant("labels: core/RHD", "personal data", "opens regulated health data"),
  ],
};
