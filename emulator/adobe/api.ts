import { STATUS_CODES } from "node:http";
import { createApi, refuse } from "../core/api";
import { actionRoutes } from "./actions";
import { lookupRoutes } from "./lookups";
import { directoryRoutes } from "./directory";
import { jwtStart } from "./jwt";
import { policyRoutes } from "./policies";
import { roleRoutes } from "./roles";
import type { AdobeState } from "./state";
import { subjectRoutes } from "./subjects";
import { userManagementErrors } from "./user-management";
import { administration, requireRight, requireSandbox } from "./wire";

export const tokenPath = "/ims/token/v3";

// The code picks the shape. The gateway's codes are numbers, User Management's start with `error.`, and the sign-in
// service uses OAuth's. The platform's own services send no code.
export const api = createApi<AdobeState>(({ status, message, code }) => {
  if (!code) {
    return { type: `http://ns.adobe.com/aep/errors/${status}`, status, title: STATUS_CODES[status], detail: message };
  }
  if (code.startsWith("error.")) return { result: code, message };
  return /^\d+$/.test(code) ? { error_code: code, message } : { error: code, error_description: message };
});

api.post(tokenPath, (c) => {
  const { credentials, options, scopes, tokens } = c.env.state;
  if (!c.req.header("content-type")?.startsWith("application/x-www-form-urlencoded")) {
    refuse(400, "The body must be a form", "invalid_request");
  }
  const form = new URLSearchParams(c.env.text);
  if (form.get("grant_type") !== "client_credentials") refuse(400, "Unsupported grant type", "unsupported_grant_type");
  if (form.get("client_id") !== credentials.clientId) refuse(400, "invalid client_id parameter", "invalid_client");
  if (form.get("client_secret") !== credentials.clientSecret) {
    refuse(400, "invalid client_secret parameter", "invalid_client");
  }
  const asked = (form.get("scope") ?? "").split(",").map((scope) => scope.trim());
  if (!asked.every((scope) => scopes.includes(scope))) refuse(400, "invalid scope parameter", "invalid_scope");
  const expires_in = options.tokenSeconds;
  const start = options.tokenFormat === "jwt" ? jwtStart(c.env.state, asked) : "";
  return c.json({ access_token: tokens.issue(expires_in, asked, start), token_type: "bearer", expires_in });
});

userManagementErrors(api);

api.use(async (c, next) => {
  const { credentials, tokens } = c.env.state;
  const key = c.req.header("x-api-key") ?? refuse(403, "Api Key is required", "403000");
  if (key !== credentials.clientId) refuse(403, "Api Key is invalid", "403003");
  const authorization = c.req.header("authorization") ?? refuse(403, "Oauth token is missing", "403010");
  if (!tokens.accepts(authorization)) refuse(401, "Oauth token is not valid", "401013");
  await next();
});

api.use("/data/*", async (c, next) => {
  const org = c.req.header("x-gw-ims-org-id") ?? refuse(400, "Missing header", "400003");
  if (org !== c.env.state.credentials.orgId) {
    if (!org.endsWith("@AdobeOrg")) refuse(403, "User region is missing", "403027");
    refuse(403, "Profile is not valid", "403025");
  }
  await next();
});

api.use(`${administration}/*`, async (c, next) => {
  const { administrator, sandboxHeader } = c.env.state.options;
  requireRight(administrator);
  if (sandboxHeader === "required") requireSandbox(c.env.state, c.req.header("x-sandbox-name"));
  await next();
});

roleRoutes(api);
subjectRoutes(api);
policyRoutes(api);
lookupRoutes(api);
directoryRoutes(api);
actionRoutes(api);
