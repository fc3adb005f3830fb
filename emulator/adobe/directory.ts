import { type Api, refuse } from "../core/api";
import { sameText } from "../core/lists";
import { userManagementScope } from "./catalogue";
import type { AdobeState } from "./state";
import type { Context } from "./wire";

const groupsPerPage = 200;

/** The look-ups of the User Management API. */
export function directoryRoutes(api: Api<AdobeState>): void {
  api.get("/v2/usermanagement/organizations/:org/users/:email", (c) => {
    admit(c, "user");
    const email = c.req.param("email");
    const user = c.env.state.users.find((other) => sameText(other.email, email));
    if (!user) return c.json({ result: "error.user.not_found", message: `User not found ${email}` }, 404);
    return c.json({ result: "success", user });
  });

  api.get("/v2/usermanagement/groups/:org/:page{[0-9]+}", (c) => {
    admit(c, "group");
    const { groups } = c.env.state;
    const from = Number(c.req.param("page")) * groupsPerPage;
    const to = from + groupsPerPage;
    return c.json({ result: "success", lastPage: to >= groups.length, groups: c.env.mix(groups.slice(from, to)) });
  });
}

function admit(c: Context, kind: "user" | "group"): void {
  const { tokens, credentials, lookups, options } = c.env.state;
  if (!tokens.accepts(c.req.header("authorization"), userManagementScope)) {
    refuse(403, `The token lacks the scope ${userManagementScope}`);
  }
  if (c.req.param("org") !== credentials.orgId) refuse(403, "Profile is not valid", "403025");
  const { waitSeconds } = lookups[kind].admit(options[`${kind}LookupsPerMinute`]);
  if (waitSeconds > 0) refuse(429, "Too many requests", "429050", { "Retry-After": String(waitSeconds) });
}
