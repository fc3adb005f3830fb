// Makes the steps' effects on a copy of an account's access, in the order in which they would land.
import { type Effect, type Fact, isRefusal, type Member, messageOf, RbacError } from "../../provider/core";
import { isAboutRole } from "../access/account";
import type { AccessHolder, AccountAccess } from "../access/model";
import type { Outcome } from "./outcomes";
import { isUser, type PlanStep } from "./steps";

export interface Refusal {
  urn: string;
  reason: string;
}

interface Applied {
  step: PlanStep;
  effect: Effect;
}

const grantsIn = (facts: Fact[]) => facts.flatMap(({ grant, text }) => (grant ? text : []));

class Future {
  readonly access: AccountAccess;
  readonly refused: Refusal[] = [];
  private readonly gone = new Set<string>();

  constructor(before: AccountAccess) {
    this.access = { ...before, roles: new Map(before.roles), holders: structuredClone(before.holders) };
  }

  /** A user who is yet to be made goes by their address. */
  private holder({ id, names: [name] }: Member): AccessHolder {
    const isNamed = name !== id || !this.access.vendorModule.people.subject?.test(id);
    const who = isNamed ? name.replace(/^user:/, "") : id;
    const holder = this.access.holders.get(id) ?? { who, roleIds: new Set<string>(), groups: [], flags: [] };
    this.access.holders.set(id, holder);
    return holder;
  }

  changeRole({ step, effect }: Applied): void {
    const { type, op, props, metadata } = step;
    const id = effect.id ?? step.id;
    const isNew = op === "create" && type.shape === "object" && !effect.id && metadata.__import === undefined;
    const name = props[type.nameField ?? ""];
    const old = isNew ? { name: `(${metadata.__resource})`, builtIn: false, grants: [] } : this.access.roles.get(id);
    if (!old) return;
    const lost = new Set(grantsIn(effect.lost));
    const grants = [...new Set([...old.grants.filter((grant) => !lost.has(grant)), ...grantsIn(effect.gained)])].sort();
    const isRenamed = effect.gained.some(({ field }) => field === type.nameField);
    this.access.roles.set(id, { ...old, grants, name: isRenamed ? String(name) : old.name });
  }

  changeUser({ step: { type, op, id, props, isUnmade }, effect }: Applied): void {
    const { roles, holders, vendorModule } = this.access;
    const { everyone, userClass } = vendorModule.people;
    const subject = type.derived?.subject?.value(String(props[type.nameField ?? ""])) ?? "";
    const user = isUnmade ? this.holder({ id: subject, names: [subject] }) : holders.get(`user:${id}`);
    const ids = (facts: Fact[]) =>
      facts.flatMap(({ field, grant = [] }) => (field === userClass?.rolesField ? grant : []));
    for (const [roleId, { name, builtIn }] of roles)
      if (op === "create" && builtIn && name === everyone) user?.roleIds.add(roleId);
    for (const roleId of ids(effect.lost)) user?.roleIds.delete(roleId);
    for (const roleId of ids(effect.gained)) user?.roleIds.add(roleId);
  }

  take({ step, effect }: Applied): void {
    for (const { id, successor } of effect.taken) {
      const roleIds = this.access.holders.get(id)?.roleIds;
      if (roleIds?.delete(step.id) && successor) roleIds.add(successor);
    }
  }

  give({ step, effect }: Applied): void {
    for (const member of effect.given) {
      const { roleIds } = this.holder(member);
      if (step.type.single) roleIds.clear();
      roleIds.add(step.id);
    }
  }

  async remove({ step: { urn, id, type }, effect }: Applied): Promise<void> {
    const { holders, roles, vendorModule } = this.access;
    const holdersThen = (now: Member[]) => [
      ...now.filter((member) => !holders.has(member.id) && !this.gone.has(member.id)),
      ...[...holders].flatMap(([key, { who, roleIds }]): Member[] =>
        roleIds.has(id)
          ? [{ id: key, names: who === key ? [key] : [who.includes(":") ? who : `user:${who}`, key] }]
          : [],
      ),
    ];
    try {
      await effect.deletion?.(holdersThen);
    } catch (error) {
      if (!(error instanceof RbacError) || isRefusal(error)) throw error;
      return void this.refused.push({ urn, reason: messageOf(error) });
    }
    if (isUser(type) && holders.delete(`user:${id}`)) this.gone.add(`user:${id}`);
    else if (isAboutRole(vendorModule, type)) roles.delete(id);
  }
}

export async function applied(before: AccountAccess, outcomes: Outcome[]): Promise<Pick<Future, "access" | "refused">> {
  const future = new Future(before);
  const all = outcomes.flatMap(({ step, effect }) => (effect ? { step, effect } : []));
  const [deletions, writes] = [
    all.filter(({ effect }) => effect.deletion),
    all.filter(({ effect }) => !effect.deletion),
  ];
  for (const one of writes) {
    const { type, urn } = one.step;
    if (isUser(type)) future.changeUser(one);
    else if (type.shape !== "binding" && isAboutRole(before.vendorModule, type)) future.changeRole(one);
    for (const reason of new Set(one.effect.refusals.map(messageOf))) future.refused.push({ urn, reason });
  }
  for (const one of writes) future.take(one);
  for (const one of writes) future.give(one);
  for (const one of deletions) if (isUser(one.step.type)) await future.remove(one);
  await Promise.all(deletions.filter(({ step }) => !isUser(step.type)).map((one) => future.remove(one)));
  return future;
}
