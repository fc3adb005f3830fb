import { z } from "zod";
import { idSchema, isRejected, path, type Probe, type ProbeContext, waitUntilShown } from "../core";
import type { Periscope } from "./client";
import { customRole } from "./custom-role";
import { EVERYONE, type WireGrant, type WireRole } from "./wire";

type ProbedSite = ProbeContext<Periscope>;

const ROLES = "/api/v1/roles";
const [READ, CREATE, UNKNOWN] = ["read_dashboards", "create_dashboards", "saas_rbac_probe"];

const onDashboards = (...permissions: string[]): WireGrant[] => [{ object_type: "Dashboard", permissions }];
const has = (role: WireRole, name: string) => role.privileges.some(({ permissions }) => permissions.includes(name));

function put({ api, id }: ProbedSite, fields: object, query?: Record<string, string>): Promise<void> {
  const json = { updated_by_email: api.settings.actorEmail, ...fields };
  return api.http.call({
    action: "change the probe's role",
    method: "PUT",
    path: path`/api/v1/roles/${id}`,
    query,
    json,
  });
}

/** Each write sets its own description, so that we can see when a read shows that write. */
function shown({ api, id, retry }: ProbedSite, description: string): Promise<WireRole> {
  return waitUntilShown(
    retry,
    () => api.role(id),
    (role) => role.description === description,
  );
}

async function after(site: ProbedSite, description: string, privileges: WireGrant[]): Promise<WireRole> {
  await put(site, { description, privileges, permissions: [] });
  return shown(site, description);
}

async function firstPage({ api }: ProbedSite, name?: string) {
  const reply = z.object({ roles: z.array(z.looseObject({ name: z.string() })) });
  return (await api.http.call({ action: "list its roles", path: ROLES, query: { name }, reply })).roles;
}

export const probe: Probe<Periscope> = {
  role: customRole,
  create({ api }, name) {
    const json = {
      name,
      created_by_email: api.settings.actorEmail,
      privileges: onDashboards(READ, CREATE),
      permissions: [],
    };
    return api.http.create("create the probe's role", ROLES, json, z.object({ id: idSchema }));
  },
  questions: [
    {
      name: "roleUpdate",
      asks: "Does a PUT replace a role's grants, or merge into them?",
      async ask(site) {
        if (has(await after(site, "Probe: fewer names", onDashboards(READ)), CREATE)) return "append";
        return has(await after(site, "Probe: no entries", []), READ) ? "merge" : "replace";
      },
    },
    {
      name: "emptyEntries",
      asks: "Is an entry with no permissions stored?",
      async ask(site) {
        const role = await after(site, "Probe: an empty entry", [{ object_type: "AdminAccess", permissions: [] }]);
        return role.privileges.some(({ object_type }) => object_type === "AdminAccess") ? "kept" : "dropped";
      },
    },
    {
      name: "unknownPermissions",
      asks: "What happens to an unknown permission?",
      async ask(site) {
        const description = "Probe: an unknown name";
        if (await isRejected(put(site, { description, privileges: onDashboards(READ, UNKNOWN), permissions: [] })))
          return "refused";
        return has(await shown(site, description), UNKNOWN) ? "kept" : "dropped";
      },
    },
    {
      name: "dryRun",
      asks: "Does test_mode keep a write from being made?",
      async ask(site) {
        const { name } = site;
        await put(site, { name: `${name}-dry` }, { test_mode: "true" });
        // A real write follows. Once a read shows it, that read would also show a dry run that was really applied.
        await put(site, { description: "Probe: after a dry run" });
        return (await shown(site, "Probe: after a dry run")).name === name ? "honoured" : "writes";
      },
    },
    {
      name: "roleList",
      asks: "Does the list show a role that has no dashboard?",
      ask: async ({ api, id }) =>
        (await api.roles.get(true)).some((role) => role.id === id) ? "complete" : "omitsWithoutDashboards",
    },
    {
      name: "privilegesKey",
      asks: "How does the list spell privileges?",
      ask: async (site) => ((await firstPage(site)).some((role) => "privilges" in role) ? "privilges" : "privileges"),
    },
    {
      name: "nameFilter",
      asks: "How does name= match?",
      async ask(site) {
        const part = EVERYONE.slice(0, -1);
        const names = (await firstPage(site, part)).map(({ name }) => name.toLowerCase());
        if (names.some((name) => !name.includes(part.toLowerCase()))) return "ignored";
        return names.includes(EVERYONE.toLowerCase()) ? "contains" : "exact";
      },
    },
  ],
};
