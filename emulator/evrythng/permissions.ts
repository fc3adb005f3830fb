import { z } from "zod";
import { type Api, jsonBody, refuse } from "../core/api";
import { byId, unique } from "../core/lists";
import { defaultGrants } from "./catalogue";
import type { EvrythngGrant, EvrythngRole, EvrythngState, EvrythngSwitch } from "./state";
import { type Context, findCustomRole, findRole, page } from "./wire";

const grantsBody = z.array(
  z.strictObject({
    path: z.string().startsWith("/"),
    access: z.string().regex(/^[crud]{1,4}$/, "must be 1 to 4 of the letters c, r, u, d"),
    default: z.boolean().optional(),
  }),
);
const switchBody = z.object({ name: z.string(), enabled: z.boolean(), projects: z.array(z.string()).optional() });

export function permissionRoutes(api: Api<EvrythngState>): void {
  api.get("/roles/:role/permissions", (c) => {
    const all = show(c, findRole(c));
    return c.json(c.env.state.options.pagedPermissions ? page(c, all) : all);
  });

  api.put("/roles/:role/permissions", (c) => {
    const role = findCustomRole(c);
    if (!role.type) refuse(400, "The permissions of an operator role are updated one at a time, by name");
    const sent = jsonBody(c, grantsBody).filter((grant) => !grant.default);
    for (const grant of sent) checkWithinBase(c.env.state, grant, role.permissions);
    role.permissions = [...defaultGrants(), ...sent.map(({ path, access }) => ({ path, access }))];
    return c.json(show(c, role));
  });

  api.get("/roles/:role/permissions/:name", (c) => c.json(findSwitch(c, findRole(c))));

  api.put("/roles/:role/permissions/:name", (c) => {
    const { state } = c.env;
    const { childSwitch, switchProjects, disabledProjects } = state.options;
    const role = findCustomRole(c);
    const target = findSwitch(c, role);
    const { name, enabled, projects } = jsonBody(c, switchBody);
    if (name !== target.name) refuse(400, `name must be ${target.name}`);
    if (projects?.length && !target.projectScoped) refuse(400, `${name} takes no projects`);
    const unknown = projects?.find((id) => !byId(state.projects, id) && !target.projects?.includes(id));
    if (unknown !== undefined) refuse(400, `The project ${unknown} does not exist`);

    const parent = role.type ? undefined : role.permissions.find(({ children }) => children?.includes(target));
    if (childSwitch === "needsParent") {
      if (enabled && parent && !parent.enabled) refuse(400, `${name} requires ${parent.name}`);
      const child = target.children?.find((other) => other.enabled);
      if (!enabled && child) refuse(400, `${child.name} requires ${name}`);
    }

    if (childSwitch === "enablesParent" && enabled && parent) parent.enabled = true;
    target.enabled = enabled;
    if (target.projects && projects) {
      target.projects = unique(switchProjects === "merged" ? [...target.projects, ...projects] : projects);
    }
    if (target.projects && !enabled && disabledProjects === "cleared") target.projects = [];
    return c.json(target);
  });
}

function findSwitch(c: Context, role: EvrythngRole): EvrythngSwitch {
  return c.env.state.switch(role.id, c.req.param("name") ?? "") ?? refuse(404, "Permission not found");
}

function show({ env: { mix } }: Context, role: EvrythngRole): object[] {
  if (role.type) return mix(role.permissions).map((grant) => ({ ...grant, access: mix([...grant.access]).join("") }));
  const mixed = (one: EvrythngSwitch): EvrythngSwitch => ({
    ...one,
    projects: one.projects && mix(one.projects),
    children: one.children && mix(one.children).map(mixed),
  });
  return mix(role.permissions).map(mixed);
}

function checkWithinBase(state: EvrythngState, { path, access }: EvrythngGrant, held: EvrythngGrant[]): void {
  const base = byId(state.roles, "base_app_user");
  if (state.options.pathsBeyondBase === "accepted" || !base?.type) return;
  // A trailing $ leaves out sub-paths.
  const reaches = (grant: EvrythngGrant) =>
    path === grant.path || path === `${grant.path}$` || path.startsWith(`${grant.path}/`);
  const allowed = [...base.permissions, ...held].filter(reaches).flatMap((grant) => [...grant.access]);
  if ([...access].some((letter) => !allowed.includes(letter))) {
    refuse(400, `${access} on ${path} is not within the permissions of base_app_user`);
  }
}
