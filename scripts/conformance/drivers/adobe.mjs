import { caller } from "../caller.mjs";

export default async function drive({ env, adobe }) {
  const body = new URLSearchParams({
    grant_type: "client_credentials",
    client_id: env.ADOBE_CLIENT_ID,
    client_secret: env.ADOBE_CLIENT_SECRET,
    scope: adobe.scopes.join(),
  });
  const { access_token } = await (await fetch(env.ADOBE_TOKEN_URL, { method: "POST", body })).json();
  const headers = {
    authorization: `Bearer ${access_token}`,
    "x-api-key": env.ADOBE_CLIENT_ID,
    "x-gw-ims-org-id": env.ADOBE_ORG_ID,
    "x-sandbox-name": "prod",
  };
  const platform = caller(`${env.ADOBE_BASE_URL}/data/foundation`, headers);
  const call = caller(`${env.ADOBE_BASE_URL}/data/foundation/access-control/administration`, headers);

  for (const path of ["/", "/sandboxes?limit=2&offset=0"]) await platform("GET", `/sandbox-management${path}`);
  for (const path of ["core?limit=5", "core?start=C6", "custom"]) await platform("GET", `/dulepolicy/labels/${path}`);
  const { products } = await call("GET", "/products");
  for (const path of ["categories", "permission-sets"]) await call("GET", `/products/${products[0].id}/${path}`);

  const fields = { name: "Stewards", description: "Own the schemas", roleType: "user-defined" };
  const role = `/roles/${(await call("POST", "/roles", fields)).id}`;
  const grants = {
    permissionSets: ["manage-schemas"],
    sandboxes: ["prod"],
    subjectAttributes: { labels: ["core/S1"] },
  };
  await call("PUT", role, { ...fields, ...grants });
  await call("PATCH", role, { operations: [{ op: "add", path: "/description", value: "Own all schemas" }] });
  await call("PATCH", `${role}/subjects`, [{ op: "add", path: "/user", value: adobe.users[1].id }]);
  await call("PATCH", `${role}/subjects`, [{ op: "add", path: "/api-integration", value: adobe.integrations[0] }]);
  for (const path of ["/roles", "/roles?limit=1", role, `${role}/subjects?start=0`]) await call("GET", path);

  await call("DELETE", role);
  await call("GET", role, undefined, 404);
  adobe.expireTokens();
  await call("GET", "/roles", undefined, 401);
}
