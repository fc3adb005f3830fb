import type { Api, ApiContext } from "../core/api";
import type { MParticleState } from "./state";

/** The Platform API's user list. It is a grant apart from Custom Roles, and covers only the credential's account. */
export function userRoutes(api: Api<MParticleState>): void {
  api.get("/v1/users", (c) => {
    const { credentials, options, tokens, users } = c.env.state;
    const account = c.req.query("accountId");
    if (!tokens.accepts(c.req.header("authorization")) || !account) return failure(c, 401, "Unauthorized");
    if (!options.platformApi) return failure(c, 403, "Forbidden");
    if (account !== String(credentials.accountId)) return failure(c, 404, "Not Found");
    const data = c.env.mix(users).map((user) => ({ ...user, data_type: "user" }));
    return c.json({ data, dataType: "user", errors: null });
  });
}

/** This API wraps its errors like its data, which Custom Roles does not. */
function failure(c: ApiContext<MParticleState>, status: 401 | 403 | 404, message: string): Response {
  const code = message.toUpperCase().replace(" ", "_");
  return c.json({ data: null, dataType: null, errors: [{ code, message }] }, status);
}
