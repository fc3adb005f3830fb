import { type PowerfulTable, row } from "../core";

export const powerful: PowerfulTable = {
  rows: [
    row.builtInRole("admin", "admin", "has every right in the account"),
    row.grant("permissions: glProjectUpdate", "admin", "changes every project"),
    row.grant("permissions: glResourceUpdate", "admin", "changes the resources of every project"),
    row.grant("permissions: globalRead", "personal data", "reads everything, the users of applications included"),
  ],
};
