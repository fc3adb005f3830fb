import { caller, start } from "./calls";

/** An Adobe organisation with one custom role, and callers that have signed in. */
export async function setUp(adobe = {}, scope = "openid,AdobeID,user_management_sdk") {
  const { env, adobe: state } = await start({ adobe });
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
  return { state, signIn, under, api, role, path: `/roles/${role.id}` };
}
