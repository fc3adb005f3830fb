import { createApi, refuse } from "../core/api";
import { byId } from "../core/lists";
import { holderRoutes } from "./holders";
import { permissionRoutes } from "./permissions";
import { roleRoutes } from "./roles";
import type { EvrythngState } from "./state";

export const api = createApi<EvrythngState>(({ status, message }) => ({
  status,
  errors: [message],
  // The vendor's schema says string, and its samples have numbers.
  code: status * 1000,
  moreInfo: "https://developers.evrythng.com/docs/http-verbs-and-error-codes",
}));

api.use(async (c, next) => {
  const { allowance, credentials, options } = c.env.state;
  if (c.req.header("authorization") !== credentials.apiKey) {
    refuse(options.badKey === "unauthorized" ? 401 : 403, "The API key is missing or invalid");
  }
  if (!allowance.admit(options.dailyLimit)) refuse(429, "The daily limit of API calls has been reached");
  await next();
});

api.get("/access", (c) => {
  const { accountId, operatorId } = c.env.state.credentials;
  return c.json({ account: accountId, actor: { type: "operator", id: operatorId } });
});

api.get("/operators/:id", (c) => {
  const { operators, credentials, options } = c.env.state;
  const id = c.req.param("id");
  const visible = id === credentials.operatorId || options.otherOperators === "readable";
  return c.json((visible ? byId(operators, id) : undefined) ?? refuse(404, "Operator not found"));
});

api.get("/rateLimits", (c) => {
  const { allowance, options } = c.env.state;
  return c.json(allowance.report(options.dailyLimit, options.actionsPerSecond));
});

roleRoutes(api);
permissionRoutes(api);
holderRoutes(api);
