import { caller } from "../caller.mjs";

export default async function drive({ env, treasuredata }) {
  const headers = { authorization: `TD1 ${env.TREASUREDATA_API_KEY}` };
  const v3 = caller(`${env.TREASUREDATA_BASE_URL}/v3`, headers);
  const call = caller(`${env.TREASUREDATA_BASE_URL}/v3/access_control`, headers);

  const { users } = await v3("GET", "/user/list");
  const { databases } = await v3("GET", "/database/list");
  await v3("GET", `/database/show/${databases[0].name}`);
  await v3("GET", `/connections/lookup?name=${treasuredata.connections[0].name}`);

  const { id } = await call("POST", "/policies", { policy: { name: "Analysts" } });
  const policy = `/policies/${id}`;
  await call("POST", "/policies", { policy: { name: "Analysts" } }, 409);
  await call("PATCH", policy, { policy: { name: "Readers", description: "May read" } });

  // Every operation of every type, with its target only where the emulator demands one.
  const everything = Object.entries(treasuredata.permissionTypes).map(([type, { operations, target, requiredFor }]) => [
    type,
    operations.map((operation) => ({ operation, ...(requiredFor?.includes(operation) && { [target]: "1" }) })),
  ]);
  await call("PATCH", `${policy}/permissions`, Object.fromEntries(everything));
  await call("PATCH", `${policy}/permissions`, { SegmentAllFolders: [] });
  const column_permissions = [
    { tags: ["pii"], masking: "hash" },
    { tags: [], except: true },
  ];
  await call("PATCH", `${policy}/column_permissions`, { column_permissions });

  const user = `/users/${users[1].id}`;
  await call("PATCH", `${policy}/users`, { user_ids: [users[2].id] });
  for (const pair of [policy + user, user + policy]) {
    await call("POST", pair);
    await call("DELETE", pair);
  }
  await call("PATCH", `${user}/policies`, { policy_ids: [String(id)] });

  const group = `/policy_groups/${(await call("POST", "/policy_groups", { name: "Analytics" })).id}`;
  await call("PATCH", group, { name: "Analytics", description: "All analysts" });
  await call("PATCH", `${group}/policies`, { policy_ids: [id] });

  await call("PATCH", `${user}/permissions`, { SegmentFolder: [{ operation: "edit", id: "42" }] });

  const tag = `/policy_group_tags/${(await call("GET", group)).taggable_name}`;
  const email = encodeURIComponent(users[1].email);
  await v3("POST", `/user/delegated_admin/add/${email}`);
  for (const list of ["users", "delegated_admins"]) {
    await v3("PATCH", `${tag}/${list}`, { user_ids: [String(users[1].id)] });
    await v3("GET", `${tag}/${list}`);
  }
  await v3("POST", `/user/delegated_admin/remove/${email}`);

  const ofPolicy = ["", "/permissions", "/column_permissions", "/users"].map((path) => policy + path);
  const lists = ["/policies", "/policies?column_permission_tag=pii", "/users", "/policy_groups"];
  for (const path of [...lists, ...ofPolicy, user, `${user}/policies`, group, `${group}/policies`]) {
    await call("GET", path);
  }

  await call("DELETE", group);
  await call("DELETE", policy);
  await call("GET", policy, undefined, 404);
}
