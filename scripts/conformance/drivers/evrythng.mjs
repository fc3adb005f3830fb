import { caller } from "../caller.mjs";

export default async function drive({ env, evrythng }) {
  const call = caller(env.EVRYTHNG_BASE_URL, { authorization: env.EVRYTHNG_API_KEY });

  const { account, actor } = await call("GET", "/access");
  await call("GET", `/operators/${actor.id}`);
  Object.assign(evrythng.options, { dailyLimit: 5000, actionsPerSecond: 30 });
  await call("GET", "/rateLimits");
  const [project] = await call("GET", "/projects?perPage=100");
  await call("GET", `/projects/${project.id}`);

  const operators = await call("POST", "/roles", { name: "Auditor", customFields: { enabledStates: ["app"] } });
  const readProjects = `/roles/${operators.id}/permissions/project_read`;
  await call("PUT", readProjects, { name: "project_read", enabled: true, projects: [project.id] });
  await call("GET", readProjects);

  const appUsers = await call("POST", "/roles", { name: "Engineer", type: "userInApp", version: 2 });
  await call("PUT", `/roles/${appUsers.id}`, { scopes: { roles: ["base_app_user"], projects: [project.id] } });
  await call("PUT", `/roles/${appUsers.id}/permissions`, [{ path: "/thngs", access: "ru" }]);

  for (const { id } of await call("GET", "/roles?withScopes=true")) {
    await call("GET", `/roles/${id}?withScopes=true`);
    await call("GET", `/roles/${id}/permissions`);
  }

  const accesses = `/accounts/${account}/accesses`;
  const access = (await call("GET", accesses)).find(({ operator }) => operator !== actor.id);
  await call("PUT", `${accesses}/${access.id}`, { role: operators.id });
  await call("GET", `${accesses}/${access.id}`);

  const applications = `/projects/${project.id}/applications`;
  const application = `${applications}/${(await call("GET", applications))[0].id}`;
  await call("PUT", application, { defaultRole: appUsers.id });
  await call("GET", application);

  await call("DELETE", `/roles/${appUsers.id}`, undefined, 409);
  await call("DELETE", `/roles/${operators.id}`);
  await call("GET", `/roles/${operators.id}`, undefined, 404);
}
