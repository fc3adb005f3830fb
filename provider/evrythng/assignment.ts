// An operator or an application holds one role at a time, so giving a role and taking one are the same write.
import type { Context, Failures, Member } from "../core";
import { failing, listing, lockOutError, mayHaveBeenApplied, quote, RbacError } from "../core";
import { type Evrythng, vendor } from "./client";
import { assign, type Holder, findHolder, holdersById, kindOfSubject, ownSubject } from "./holders";
import type { WireRole } from "./wire";

export async function roleById(api: Evrythng, id: string | undefined): Promise<WireRole | undefined> {
  if (id === undefined) return undefined;
  return api.rolesRead.get(id) ?? (await api.roles.get()).find((role) => role.id === id) ?? api.role(id);
}

/** The members that must not get a role other than admin, with the reason for each. */
export async function refusedDemotions(api: Evrythng, leaving: Member[], lead = "", fresh = false): Promise<Failures> {
  const self = await ownSubject(api);
  const [own, others] = [leaving.filter(({ id }) => id === self), leaving.filter(({ id }) => id !== self)];
  const lockOut = lockOutError(vendor, `${lead}${own[0]?.names[0]} is the key's own operator`);

  const operators = others.some(({ id }) => kindOfSubject(id) === "operator")
    ? await holdersById(api, "operator", fresh)
    : new Map<string, Holder>();
  // An out-of-date list may still show someone as an admin after this run has demoted them.
  const isAdmin = (id: string) =>
    operators.get(id)?.roleId === "admin" && (api.assigned.get(id) ?? "admin") === "admin";
  const last = others.filter(({ id }) => isAdmin(id));
  const leavesNone = last.length > 0 && last.length === [...operators.keys()].filter(isAdmin).length;
  const lastAdminReason = `${listing(last.map(({ names }) => names[0]))} ${last.length > 1 ? "are the last admins" : "is the last admin"}, and the account must keep one. Make someone else an admin in an earlier \`up\`.`;
  return new Map([...failing(own, lockOut), ...failing(leavesNone ? last : [], new RbacError(lead + lastAdminReason))]);
}

/** Also warns about the role that each member loses. */
export async function checkAddition(
  context: Context<Evrythng>,
  roleId: string | undefined,
  members: Member[],
): Promise<Failures> {
  const { api } = context;
  if (members.length === 0) return new Map();
  const refusals: Failures = roleId === "admin" ? new Map<string, unknown>() : await refusedDemotions(api, members);
  const byFormerRole = new Map<string, string[]>();
  for (const member of members.filter(({ id }) => !refusals.has(id))) {
    const former = (await findHolder(api, member))?.roleId ?? "none";
    if (former === "none" || former === roleId) continue;
    if (!byFormerRole.has(former)) byFormerRole.set(former, []);
    byFormerRole.get(former)?.push(member.names[0]);
  }
  for (const [former, names] of byFormerRole) {
    const name = (await roleById(api, former))?.name ?? former;
    context.warn(`${listing(names)} will lose ${quote(name)}, because a subject holds one role at a time.`);
  }
  return refusals;
}

async function put(api: Evrythng, holder: Holder, name: string, roleId: string): Promise<void> {
  for (const role of [holder.roleId, roleId]) api.moved(role).set(holder.id, holder);
  try {
    await assign(api, holder, roleId, `give role ${roleId} to ${name}, in place of role ${holder.roleId}`);
    api.assigned.set(holder.id, roleId);
  } catch (error) {
    if (mayHaveBeenApplied(error)) api.assigned.set(holder.id, roleId);
    throw error;
  }
}

/** With `from`, this removes the member from that role. A member who has been given another role since then keeps it. */
export function reassign(api: Evrythng, member: Member, roleId: string, from?: string): Promise<void> {
  const [name] = member.names;
  return api.withLock(member.id, async () => {
    const holder = await findHolder(api, member);
    if (!holder && from === undefined)
      throw new RbacError(
        `EVRYTHNG could not give role ${roleId} to ${name}: it left the account just now.\nRun \`pulumi up\` again.`,
      );
    const given = api.assigned.get(member.id) ?? roleId;
    if (!holder || (from !== undefined && (holder.roleId !== from || ![roleId, from].includes(given)))) return;

    const isAdmin = [holder.roleId, api.assigned.get(member.id)].includes("admin");
    const guarded = async () => {
      const refusals =
        roleId === "admin"
          ? []
          : await refusedDemotions(api, [member], `EVRYTHNG role ${roleId} was not given: `, isAdmin);
      for (const [, refusal] of refusals) throw refusal;
      await put(api, holder, name, roleId);
    };
    // Admins are demoted one at a time, after a fresh read. Otherwise two demotions could each assume that the other admin stays.
    return isAdmin ? api.withLock("admins", guarded) : guarded();
  });
}
