import { bareOf, type Member, path, unlessRefused, weakMemoize } from "../core";
import type { Evrythng } from "./client";
import { accessSchema, isAppUserRole, oneApplicationSchema, type WireAccess, type WireRole } from "./wire";

export type HolderKind = "operator" | "application";

/** An operator or an application. Each holds exactly one role. An operator's `handle` is the id of its access. */
export interface Holder extends Member {
  roleId: string;
}

export function kindOfRole(role: WireRole): HolderKind {
  return isAppUserRole(role) ? "application" : "operator";
}

export function kindOfSubject(subject: string): HolderKind {
  return subject.startsWith("application:") ? "application" : "operator";
}

export async function ownSubject(api: Evrythng): Promise<string> {
  return `operator:${(await api.caller.get()).actor.id}`;
}

function operatorOf({ id, operator, role }: WireAccess): Holder {
  return { id: `operator:${operator}`, names: [`operator:${operator}`], handle: id, roleId: role };
}

function applicationOf(application: { id: string; projectId: string; defaultRole: string }): Holder {
  const id = `application:${application.projectId}/${application.id}`;
  return { id, names: [id], roleId: application.defaultRole };
}

/** Indexes each list only once, because an inventory asks for the holders of every role. */
function indexer<T>(toHolder: (item: T) => Holder) {
  return weakMemoize((list: T[]) => new Map(list.map(toHolder).map((holder) => [holder.id, holder])));
}
const [operatorsIn, applicationsIn] = [indexer(operatorOf), indexer(applicationOf)];

export async function holdersById(api: Evrythng, kind: HolderKind, fresh: boolean): Promise<Map<string, Holder>> {
  return kind === "application"
    ? applicationsIn(await api.applications.get(fresh))
    : operatorsIn(await api.accesses.get(fresh));
}

export async function holdersOf(api: Evrythng, kind: HolderKind, fresh: boolean): Promise<Holder[]> {
  return [...(await holdersById(api, kind, fresh)).values()];
}

/** An operator's path takes the access's id, not the operator's. */
async function pathOf(api: Evrythng, { id, handle = "" }: Member): Promise<string> {
  if (kindOfSubject(id) === "operator") return (await api.accessesPath()) + path`/${handle}`;
  const [project = "", application = ""] = bareOf(id).split("/");
  return path`/projects/${project}/applications/${application}`;
}

/** Returns `undefined` if the member is gone. One that is not in the list is read by its id, in case the list was cut short. */
export async function findHolder(api: Evrythng, member: Member): Promise<Holder | undefined> {
  const kind = kindOfSubject(member.id);
  const listed = (await holdersById(api, kind, false)).get(member.id);
  if (listed) return listed;
  if (kind === "operator" && member.handle === undefined) return api.checkAccessesAreComplete().then(() => undefined);
  const call = { action: `read ${member.id}`, path: await pathOf(api, member) };
  if (kind === "operator") {
    const access = await unlessRefused(api.http.call({ ...call, reply: accessSchema }), 404);
    return access && operatorOf(access);
  }
  const application = await unlessRefused(api.http.call({ ...call, reply: oneApplicationSchema }), 404);
  return application && { ...member, roleId: application.defaultRole };
}

/** A subject that this run has moved is read by its id if it is not in the list. Its absence does not prove the write. */
export async function holdersOfRole(api: Evrythng, role: WireRole, fresh: boolean): Promise<Holder[]> {
  const kind = kindOfRole(role);
  if (fresh) await api.batchers[kind].refresh();
  const listed = await holdersById(api, kind, false);
  const unlisted = [...api.moved(role.id).values()].filter(({ id }) => !listed.has(id));
  const located = await Promise.all(unlisted.map((member) => findHolder(api, member)));
  return [...listed.values(), ...located].filter((holder): holder is Holder => holder?.roleId === role.id);
}

export async function assign(api: Evrythng, member: Member, roleId: string, action: string): Promise<void> {
  const kind = kindOfSubject(member.id);
  const json = kind === "operator" ? { role: roleId } : { defaultRole: roleId };
  await api.batchers[kind].during(api.http.call({ action, method: "PUT", path: await pathOf(api, member), json }));
}
