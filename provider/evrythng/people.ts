import { z } from "zod";
import { path, type People, type Principal, unlessRefused } from "../core";
import type { Evrythng } from "./client";

/** Each address costs a request, and a plan may allow only a few thousand a day. */
const MOST_ADDRESSES = 200;

async function emailOf(api: Evrythng, id: string): Promise<string | undefined> {
  const reply = z.object({ email: z.string().optional().catch(undefined) });
  const read = api.http.call({ action: `read operator ${id}`, path: path`/operators/${id}`, reply });
  return (await unlessRefused(read, 400, 401, 403, 404, 405))?.email;
}

/** It is not documented whether a key may read other operators, so one of them is tried first. */
async function emailsOf(api: Evrythng, ids: string[]): Promise<Map<string, string | undefined>> {
  const self = (await api.caller.get()).actor.id;
  const [other, ...rest] = ids.filter((id) => id !== self);
  const read = (some: string[]) => Promise.all(some.map(async (id) => [id, await emailOf(api, id)] as const));
  const emails = new Map(await read(other === undefined ? [self] : [self, other]));
  if (other === undefined || emails.get(other) === undefined || ids.length > MOST_ADDRESSES) return emails;
  return new Map([...emails, ...(await read(rest))]);
}

export const people: People<Evrythng> = {
  roleClasses: ["OperatorRole", "AppUserRole"],
  defaultRoleIds: ["none", "base_app_user"],
  limits: [
    "EVRYTHNG may show an operator by id alone, and tells nothing of sign-ins. The users of an application are not listed: they hold its role.",
  ],
  subject: /^(operator|application):/,
  isPerson: (subject) => subject.startsWith("operator:"),

  async list(api) {
    const [accesses, applications] = await Promise.all([api.accesses.get(), api.applications.get()]);
    const emails = await emailsOf(
      api,
      accesses.map(({ operator }) => operator),
    );
    return [
      ...accesses.map(({ operator }): Principal => ({ names: [`operator:${operator}`], email: emails.get(operator) })),
      ...applications.map(({ id, projectId, name }): Principal => ({
        names: [`application:${projectId}/${id}`],
        name,
      })),
    ];
  },
};
