import { z } from "zod";
import { type Call, createApi, jsonBody, refuse } from "../core/api";
import { manifestBody, replaceManifest } from "./manifest";
import type { MParticleState } from "./state";
import { userRoutes } from "./users";

export const tokenPath = "/oauth/token";
const audience = "https://api.mparticle.com";
const account = "/platform/v2/organizations/:org{[0-9]+}/accounts/:account{[0-9]+}";

// A code marks an error of the sign-in service, which has OAuth's shape and not the platform's.
export const api = createApi<MParticleState>(({ code, message }) =>
  code ? { error: code, error_description: message } : { errors: [{ message }] },
);

api.post(tokenPath, (c) => {
  const { credentials, options, tokens } = c.env.state;
  const body = jsonBody(c, z.record(z.string(), z.unknown()));
  if (body.grant_type !== "client_credentials") refuse(400, "Unsupported grant type", "unsupported_grant_type");
  if (body.client_id !== credentials.clientId || body.client_secret !== credentials.clientSecret) {
    refuse(401, "Unauthorized", "access_denied");
  }
  if (body.audience !== audience) {
    refuse(403, `Service not enabled within domain: ${String(body.audience)}`, "access_denied");
  }
  const expires_in = options.tokenSeconds;
  return c.json({ access_token: tokens.issue(expires_in), expires_in, token_type: "Bearer" });
});

api.use(`${account}/*`, async (c, next) => {
  const { credentials, options, tokens, rateLimit } = c.env.state;
  if (!tokens.accepts(c.req.header("authorization"))) refuse(401, "Unauthorized");
  const { waitSeconds, percentUsed } = rateLimit.admit(options.requestsPerMinute);
  if (waitSeconds > 0) {
    const hint = options.waitHeader === "none" ? {} : { [options.waitHeader]: String(waitSeconds) };
    refuse(429, "Rate limit exceeded", undefined, { "X-mp-rate-limit-exceeded": "org", ...hint });
  }
  if (!options.apiEnabled || c.req.param("org") !== String(credentials.orgId)) refuse(403, "Forbidden");
  if (options.accounts === "own" && c.req.param("account") !== String(credentials.accountId)) refuse(404, "Not Found");
  c.header("X-mp-rate-limit-percentage-used", String(percentUsed));
  await next();
});

api.get(`${account}/tasks`, (c) => c.json(c.env.mix(c.env.state.tasks)));

api.get(`${account}/roles`, (c) => {
  const { roles, options } = c.env.state;
  if (roles.length > 0 || options.emptyManifest === "list") return c.json(manifest(c.env));
  if (options.emptyManifest === "notFound") refuse(404, "Not Found");
  return c.json({ ...manifest(c.env), roles: null, last_modified_on: null, last_modified_by: null });
});

api.put(`${account}/roles`, (c) => {
  replaceManifest(c.env.state, jsonBody(c, manifestBody, { badJson: "Invalid JSON syntax in custom role manifest" }));
  return c.json(manifest(c.env));
});

userRoutes(api);

function manifest({ state, mix }: Call<MParticleState>): object {
  return {
    roles: mix(state.roles).map((role) => ({ ...role, tasks: mix(role.tasks) })),
    last_modified_on: state.last_modified_on,
    last_modified_by: state.last_modified_by,
    version: state.options.version === "absent" ? undefined : state.version,
  };
}
