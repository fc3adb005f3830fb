import { z } from "zod";
import { type ApiContext, jsonBody, queryNumber, refuse } from "../core/api";
import { byId } from "../core/lists";
import type { AdobeRole, AdobeState } from "./state";

export type Context = ApiContext<AdobeState>;

export const administration = "/data/foundation/access-control/administration";
export const pageTemplate = "?limit={limit}&start={start}&orderBy={orderBy}&property={property}";
export const op = z.enum(["add", "replace", "remove"]);

export function body<Body>(c: Context, schema: z.ZodType<Body>): Body {
  return jsonBody(c, schema, { wrongType: 400 });
}

export function pageLimit(c: Context): number {
  const { pageSize, maxPageSize } = c.env.state.options;
  return Math.min(queryNumber(c, "limit", pageSize, 1), maxPageSize);
}

export function findRole(c: Context): AdobeRole {
  return byId(c.env.state.roles, c.req.param("role") ?? "") ?? refuse(404, "Role not found");
}

export function requireSandbox({ sandboxes }: AdobeState, name: string | undefined): void {
  if (name === undefined) refuse(400, "The x-sandbox-name header is required");
  if (!sandboxes.some((sandbox) => sandbox.name === name)) refuse(400, `Sandbox ${name} does not exist`);
}

export function requireRight(held: boolean): void {
  if (!held) refuse(403, "The caller is not allowed to use this resource");
}
