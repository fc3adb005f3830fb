import { caller, start } from "./calls";

/** An Adobe organisation with one custom role, and callers that have signed in. */
export async function setUp(adobe = {}, scope = "openid,AdobeID,user_management_sdk") {
  const emulator = await start({ adobe });
  const { env, adobe: state } = emulator;
  const form = {
    grant_type: "client_credentials",
    client_id: env.ADOBE_CLIENT_ID,
    client_secret: env.ADOBE_CLIENT_SECRET,
  };
  const signIn = (changes = {}, type = "application/x-www-form-urlencoded") =>
    caller(env.ADOBE_TOKEN_URL, { "content-type": type }).post(
      "",
      `${new URLSearchParams({ ...form, scope, ...changes })}`,
    );
  const headers = {
    authorization: `Bearer ${(await signIn()).body.access_token}`,
    "x-api-key": env.ADOBE_CLIENT_ID,
    "x-gw-ims-org-id": env.ADOBE_ORG_ID,
  };
  const under = (path: string) => caller(env.ADOBE_BASE_URL + path, headers);
  const role = state.addRole({ name: "Readers", permissionSets: ["view-schemas"], sandboxes: ["dev"] });
  const api = under("/data/foundation/access-control/administration");
  return { emulator, state, signIn, under, api, role, path: `/roles/${role.id}` };
}

/** The same, with the calls of the User Management API. */
export async function directory(options = {}, scope?: string) {
  const account = await setUp(options, scope);
  const { under, state } = account;
  const { get, post } = under("/v2/usermanagement");
  const org = state.credentials.orgId;
  const calls = {
    user: (email = "admin@example.com", query = "") => get(`/organizations/${org}/users/${email}${query}`),
    users: (page = 0, query = "") => get(`/users/${org}/${page}${query}`),
    members: (name = "_org_admin", page = 0, query = "") =>
      get(`/users/${org}/${page}/${encodeURIComponent(name)}${query}`),
    groups: (page = 0) => get(`/groups/${org}/${page}`),
    oldUsers: (query = "") => get(`/${org}/users${query}`),
    oldGroups: (query = "") => get(`/${org}/user-groups${query}`),
  };
  const action = (commands, query = "") => post(`/action/${org}${query}`, commands);
  /** Sends one command. Resolves to its error code, or to "success". */
  const run = async (command, query = "") => {
    const { body } = await action([command], query);
    return body.errors?.[0].errorCode ?? body.result;
  };
  return {
    ...account,
    action,
    run,
    get,
    calls,
    all: () => Promise.all(Object.values(calls).map((call) => call())),
    ...calls,
  };
}
