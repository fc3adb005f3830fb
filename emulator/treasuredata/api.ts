import { createApi, refuse } from "../core/api";
import { columnRoutes } from "./columns";
import { delegationFields, delegationRoutes } from "./delegation";
import { groupRoutes } from "./groups";
import { memberRoutes } from "./members";
import { policyRoutes } from "./policies";
import type { TreasureDataState, TreasureDataUser } from "./state";
import { userAccessRoutes } from "./user-access";
import { acl, type Context, findUser } from "./wire";

export const api = createApi<TreasureDataState>(({ message, status }) => ({
  error: message,
  message,
  text: message,
  severity: "error",
  status_code: status,
}));

api.use(async (c, next) => {
  const { credentials, options } = c.env.state;
  if (c.req.header("authorization") !== `TD1 ${credentials.apiKey}`) refuse(401, "Authentication failed");
  if (options.keyKind === "writeOnly") refuse(403, "A write-only key may only import data");
  if (!options.apiEnabled && c.req.path.startsWith(acl)) refuse(403, "This feature is not enabled for the account");
  await next();
});

policyRoutes(api);
columnRoutes(api);
memberRoutes(api);
userAccessRoutes(api);
groupRoutes(api);
delegationRoutes(api);

api.get("/v3/user/list", (c) => {
  const users = c.env.mix(c.env.state.users).map((user) => showUser(c, user));
  return c.json(c.env.state.options.userList === "bare" ? users : { users });
});

api.get("/v3/user/show", (c) => c.json(showUser(c, findUser(c, c.env.state.callerId))));

function showUser(c: Context, user: TreasureDataUser): object {
  const hidden = {
    permissions: undefined,
    delegated_admin: undefined,
    delegated_policy_groups: undefined,
    policy_group_tags: undefined,
  };
  return { ...user, ...hidden, ...delegationFields(c.env.state, user) };
}

const databaseFields = {
  count: 0,
  created_at: "2024-01-01 00:00:00 UTC",
  updated_at: "2024-01-01 00:00:00 UTC",
  delete_protected: false,
  organization: null,
  permission: "administrator",
};

// The list has no ids: only the look-up by name gives one.
api.get("/v3/database/list", (c) =>
  c.json({ databases: c.env.mix(c.env.state.databases).map(({ name }) => ({ name, ...databaseFields })) }),
);

api.get("/v3/database/show/:name", (c) => {
  const name = c.req.param("name");
  const database = c.env.state.databases.find((other) => other.name === name);
  return database ? c.json({ ...databaseFields, ...database }) : refuse(404, `Database '${name}' does not exist`);
});

api.get("/v3/connections/lookup", (c) => {
  const connection = c.env.state.connections.find(({ name }) => name === c.req.query("name"));
  return connection ? c.json({ id: connection.id }) : refuse(404, "Connection does not exist");
});
