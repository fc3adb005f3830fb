// Short ways to declare Periscope resources, and to read the emulator's site.
import { declare } from "../support/declaration";

export const ANALYST = "analyst@example.com";
export const NEWCOMER = "newcomer@example.com";

export const role = (args = {}, opts?) => declare("periscope:CustomRole", { name: "Viewers", ...args }, opts);
export const everyone = (args, opts?) => declare("periscope:EveryoneRole", args, opts);
export const user = (args = {}, opts?) =>
  declare("periscope:User", { email: NEWCOMER, firstName: "New", lastName: "Comer", ...args }, opts);
export const binding = (roleId, emails: string[], args = {}, opts?) =>
  declare("periscope:RoleSubjectBinding", { roleId, subjects: emails.map((one) => `user:${one}`), ...args }, opts);

export const grant = (dashboardId, ...permissions) => ({ dashboardId, permissions });
export const wireGrant = (object_id, ...permissions) => ({ object_type: "Dashboard", object_id, permissions });

/** A role's grants, such as `Dashboard read_dashboards` or `dashboard-1 download_pdf`. */
export const grantsOf = (wire) =>
  wire &&
  [...wire.privileges, ...wire.permissions]
    .flatMap(({ object_type, object_id, permissions }) =>
      permissions.map((name) => `${object_id ?? object_type} ${name}`),
    )
    .sort();

/** The names of a user's roles, without Everyone. */
export const rolesOf = (site, email) =>
  site
    .user(email)
    ?.roles.filter((id) => id !== site.everyoneId)
    .map((id) => site.role(id).name)
    .sort();

export const addUsers = (site, count, fields = {}) =>
  Array.from({ length: count }, (_, at) => site.addUser({ email: `staff${at}@example.com`, ...fields }));

export const userPages = ({ requests }) =>
  requests.filter(({ method, path }) => method === "GET" && path === "/api/v2/users");
export const dryRuns = ({ requests }) => requests.filter(({ query }) => "test_mode" in query);

/** For a fault that must pass the dry run by. */
export const realWrite = ({ query }) => !("test_mode" in query);
