import { path } from "../core/http/client";
import type { Evrythng } from "./client";
import { isAppUserRole, type WireRole } from "./wire";

export type Kind = "operator" | "application";

/** An operator or an application. Each holds exactly one role. */
export interface Holder {
  /** Its subject. */
  names: [string];
  roleId: string;
  /** Where its role is written, and under which key. */
  path: string;
  key: "role" | "defaultRole";
}

export function kindOfRole(role: WireRole): Kind {
  return isAppUserRole(role) ? "application" : "operator";
}

export function kindOfSubject(subject: string): Kind {
  return subject.startsWith("operator:") ? "operator" : "application";
}

export async function ownSubject(api: Evrythng): Promise<string> {
  return `operator:${(await api.caller.get()).actor.id}`;
}

/** By the list that they were made from, since an inventory asks once for every role. */
const made = new WeakMap<object, Holder[]>();

function madeOnce<T>(list: T[], toHolder: (item: T) => Holder): Holder[] {
  const holders = made.get(list) ?? list.map(toHolder);
  made.set(list, holders);
  return holders;
}

export async function holdersOf(api: Evrythng, kind: Kind, fresh: boolean): Promise<Holder[]> {
  if (kind === "application") {
    return madeOnce(await api.applications.get(fresh), ({ id, projectId, defaultRole }) => ({
      names: [`application:${projectId}/${id}`],
      roleId: defaultRole,
      path: path`/projects/${projectId}/applications/${id}`,
      key: "defaultRole",
    }));
  }
  // The path takes the access's id, not the operator's.
  const accesses = await api.accessesPath();
  return madeOnce(await api.accesses.get(fresh), ({ id, operator, role }) => ({
    names: [`operator:${operator}`],
    roleId: role,
    path: accesses + path`/${id}`,
    key: "role",
  }));
}

export function assign(api: Evrythng, holder: Holder, roleId: string): Promise<void> {
  return api.http.call({
    action: `give role ${roleId} to ${holder.names[0]}`,
    method: "PUT",
    path: holder.path,
    json: { [holder.key]: roleId },
  });
}
