import { type PowerfulTable, row } from "../core";

export const powerful: PowerfulTable = {
  rows: [
    row.builtInRole("admin", "admin", "has every right in the account"),
    // The vendor shows this role under two names.
    row.builtInRole("base_app_user", "admin", "has every right that an application's user can have"),
    row.builtInRole("Base Application User", "admin", "has every right that an application's user can have"),
    row.grant("permissions: glProjectUpdate", "admin", "changes every project"),
    row.grant("permissions: glResourceUpdate", "admin", "changes the resources of every project"),
    row.grant("permissions: globalRead", "personal data", "reads every project, which may hold personal data"),
  ],
};
