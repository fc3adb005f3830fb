import { builtInRole, grant, type PowerfulTable } from "../core/oversight/powerful";
import { BUILT_IN_IDS } from "./wire";

export const powerful: PowerfulTable = {
  rows: [
    builtInRole("admin", "admin", "has every right in the account"),
    grant("permissions: glProjectUpdate", "admin", "changes every project"),
    grant("permissions: glResourceUpdate", "admin", "changes the resources of every project"),
    grant("permissions: globalRead", "personal data", "reads everything, the users of applications included"),
  ],
  builtInName: (_api, id) => Promise.resolve(BUILT_IN_IDS.includes(id) ? id : undefined),
};
