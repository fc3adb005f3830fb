import { type PowerfulTable, row } from "../core";
import { BUILT_IN_IDS } from "./wire";

export const powerful: PowerfulTable = {
  rows: [
    row.builtInRole("admin", "admin", "has every right in the account"),
    row.grant("permissions: glProjectUpdate", "admin", "changes every project"),
    row.grant("permissions: glResourceUpdate", "admin", "changes the resources of every project"),
    row.grant("permissions: globalRead", "personal data", "reads everything, the users of applications included"),
  ],
  builtInName: (_api, id) => Promise.resolve(BUILT_IN_IDS.includes(id) ? id : undefined),
};
