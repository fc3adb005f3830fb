// An operator or an application holds one role at a time, so giving a role and taking one are the same write.
import { type Context, failing, type Failures, listing, mayHaveLanded, type Member, quote, RbacError } from "../core";
import type { Evrythng } from "./client";
import { assign, type Holder, holderLike, holdersById, kindOfSubject, ownSubject } from "./holders";
import type { WireRole } from "./wire";

export async function roleById(api: Evrythng, id: string | undefined): Promise<WireRole | undefined> {
  if (id === undefined) return undefined;
  return api.rolesRead.get(id) ?? (await api.roles.get()).find((role) => role.id === id) ?? api.role(id);
}

/** Those of these members that must not be given a role other than admin. */
export async function demotionFaults(api: Evrythng, leaving: Member[], lead = "", fresh = false): Promise<Failures> {
  const self = await ownSubject(api);
  const [own, others] = [leaving.filter(({ id }) => id === self), leaving.filter(({ id }) => id !== self)];
  const ownFault = `${own[0]?.names[0]} is the key's own operator, and could lock itself out. Make this change with another admin's key.`;

  const operators = others.some(({ id }) => kindOfSubject(id) === "operator")
    ? await holdersById(api, "operator", fresh)
    : new Map<string, Holder>();
  // One whom this run has demoted may still be an admin in a list that lags.
  const isAdmin = (id: string) =>
    operators.get(id)?.roleId === "admin" && (api.assigned.get(id) ?? "admin") === "admin";
  const last = others.filter(({ id }) => isAdmin(id));
  const leavesNone = last.length > 0 && last.length === [...operators.keys()].filter(isAdmin).length;
  const lastFault = `${listing(last.map(({ names }) => names[0]))} ${last.length > 1 ? "are the last admins" : "is the last admin"}, and the account must keep one. Make someone else an admin in an earlier \`up\`.`;
  return new Map([
    ...failing(own, new RbacError(lead + ownFault)),
    ...failing(leavesNone ? last : [], new RbacError(lead + lastFault)),
  ]);
}

/** Also warns of the roles that they give up. */
export async function checkAddition(
  context: Context<Evrythng>,
  roleId: string | undefined,
  members: Member[],
): Promise<Failures> {
  const { api } = context;
  if (members.length === 0) return new Map();
  const faults: Failures = roleId === "admin" ? new Map<string, unknown>() : await demotionFaults(api, members);
  const losers = new Map<string, string[]>();
  for (const member of members.filter(({ id }) => !faults.has(id))) {
    const former = (await holderLike(api, member))?.roleId ?? "none";
    if (former === "none" || former === roleId) continue;
    if (!losers.has(former)) losers.set(former, []);
    losers.get(former)?.push(member.names[0]);
  }
  for (const [former, names] of losers) {
    const name = (await roleById(api, former))?.name ?? former;
    context.warn(`${listing(names)} will lose ${quote(name)}, because a subject holds one role at a time.`);
  }
  return faults;
}

async function put(api: Evrythng, holder: Holder, name: string, roleId: string): Promise<void> {
  for (const role of [holder.roleId, roleId]) api.moved(role).set(holder.id, holder);
  try {
    await assign(api, holder, roleId, `give role ${roleId} to ${name}, in place of role ${holder.roleId}`);
    api.assigned.set(holder.id, roleId);
  } catch (error) {
    if (mayHaveLanded(error)) api.assigned.set(holder.id, roleId);
    throw error;
  }
}

/** With `from`, it is a removal from that role, and a member who has meanwhile been given another keeps it. */
export function reassign(api: Evrythng, member: Member, roleId: string, from?: string): Promise<void> {
  const [name] = member.names;
  return api.withLock(member.id, async () => {
    const holder = await holderLike(api, member);
    if (!holder && from === undefined)
      throw new RbacError(
        `EVRYTHNG could not give role ${roleId} to ${name}: it left the account just now.\nRun \`pulumi up\` again.`,
      );
    const given = api.assigned.get(member.id) ?? roleId;
    if (!holder || (from !== undefined && (holder.roleId !== from || ![roleId, from].includes(given)))) return;

    const isAdmin = [holder.roleId, api.assigned.get(member.id)].includes("admin");
    const guarded = async () => {
      const faults =
        roleId === "admin"
          ? []
          : await demotionFaults(api, [member], `EVRYTHNG role ${roleId} was not given: `, isAdmin);
      for (const [, fault] of faults) throw fault;
      await put(api, holder, name, roleId);
    };
    // One admin at a time, from a fresh list, so that two demotions cannot each count on the other.
    return isAdmin ? api.withLock("admins", guarded) : guarded();
  });
}
