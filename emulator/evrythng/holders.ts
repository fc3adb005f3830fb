import { z } from "zod";
import { type Api, jsonBody, refuse } from "../core/api";
import { byId } from "../core/lists";
import type { EvrythngAccess, EvrythngApplication, EvrythngProject, EvrythngState } from "./state";
import { type Context, page } from "./wire";

const accessChanges = z.object({ role: z.string().min(4).max(24) });
const applicationChanges = z
  .object({ name: z.string().min(1), description: z.string(), defaultRole: z.string().min(13).max(24) })
  .partial();

/** What holds a role: operators, through their accesses, and the applications of projects. */
export function holderRoutes(api: Api<EvrythngState>): void {
  api.get("/accounts/:account/accesses", (c) => {
    const sortable = c.env.state.options.accessSortOrder === "honoured";
    return c.json(page(c, accesses(c), { sortable }).map((access) => showAccess(c, access)));
  });

  api.get("/accounts/:account/accesses/:access", (c) => c.json(showAccess(c, findAccess(c))));

  api.put("/accounts/:account/accesses/:access", (c) => {
    const access = findAccess(c);
    const { role } = jsonBody(c, accessChanges);
    checkRole(c, role, undefined);
    const otherAdmin = () => accesses(c).some((other) => other !== access && other.role === "admin");
    if (access.role === "admin" && role !== "admin" && !otherAdmin()) {
      refuse(409, "An account must keep at least one admin");
    }
    access.role = role;
    return c.json(showAccess(c, access));
  });

  api.get("/projects", (c) => c.json(page(c, c.env.state.projects)));

  api.get("/projects/:project", (c) => c.json(findProject(c)));

  api.get("/projects/:project/applications", (c) => {
    const { id } = findProject(c);
    const applications = c.env.state.applications.filter(({ project }) => project === id);
    return c.json(page(c, applications));
  });

  api.get("/projects/:project/applications/:application", (c) => {
    const application = findApplication(c);
    return c.json(c.env.state.options.applicationReply === "array" ? [application] : application);
  });

  api.put("/projects/:project/applications/:application", (c) => {
    const application = findApplication(c);
    const sent = jsonBody(c, applicationChanges);
    if (sent.defaultRole !== undefined) checkRole(c, sent.defaultRole, "userInApp");
    return c.json(Object.assign(application, sent));
  });
}

function accesses(c: Context): EvrythngAccess[] {
  const { state } = c.env;
  return c.req.param("account") === state.credentials.accountId ? state.accesses : refuse(404, "Account not found");
}

function findAccess(c: Context): EvrythngAccess {
  return byId(accesses(c), c.req.param("access") ?? "") ?? refuse(404, "Access not found");
}

function showAccess(c: Context, access: EvrythngAccess): EvrythngAccess {
  const { operatorId, apiKey } = c.env.state.credentials;
  return access.operator === operatorId ? { ...access, apiKey } : access;
}

function findProject(c: Context): EvrythngProject {
  return byId(c.env.state.projects, c.req.param("project") ?? "") ?? refuse(404, "Project not found");
}

function findApplication(c: Context): EvrythngApplication {
  const application = byId(c.env.state.applications, c.req.param("application") ?? "");
  return application?.project === findProject(c).id ? application : refuse(404, "Application not found");
}

function checkRole(c: Context, id: string, type: "userInApp" | undefined): void {
  const role = byId(c.env.state.roles, id) ?? refuse(400, `The role ${id} does not exist`);
  if (role.type !== type) refuse(400, `The role ${id} is not an ${type ? "application user" : "operator"} role`);
}
