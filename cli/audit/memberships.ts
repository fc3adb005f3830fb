// Which stacks give each person each role, and until when.
import { bareOf, endOf, entriesOf, memoize } from "../../provider/core";
import type { Account, AccountMember, Role } from "../access/account";
import { type InStack, subjectOfUser } from "./drift";
import type { HeldRole } from "./report";

interface Declaration {
  stack?: string;
  until?: string;
  isSecret?: boolean;
}

/** Returns a function that describes a role as one member holds it. */
export function heldRolesIn({ vendorModule, bySubject }: Account, resources: InStack[]) {
  const { userClass } = vendorModule.people;
  const declared = new Map<AccountMember | undefined, (roleId: string) => Declaration[]>();
  const declare = (subject: string, roleId: string, declaration: Declaration) => {
    const member = bySubject.get(subject);
    const ofMember = declared.get(member) ?? memoize<Declaration[]>(() => []);
    declared.set(member, ofMember);
    ofMember(roleId).push(declaration);
  };
  for (const resource of resources) {
    const { type, id: roleId, state, secretFields, stack } = resource;
    const isSecret = secretFields?.includes(type.entriesField ?? "");
    const listed = type.shape === "binding" ? entriesOf(resource) : [];
    for (const { name, id = name, until, handedOver } of listed)
      if (!handedOver) declare(id, roleId, { stack, until, isSecret });
    const roleIds = type.name === userClass?.name ? state.spec[userClass.rolesField ?? ""] : undefined;
    if (Array.isArray(roleIds)) for (const id of roleIds) declare(subjectOfUser(resource) ?? "", String(id), { stack });
  }

  return (member: AccountMember, role: Role): HeldRole => {
    const groups = member.via.get(role);
    const held = { id: role.id, name: role.name, via: groups?.map((group) => group.names[0]) };
    const declarationsOf = (holder: AccountMember, id: string) => declared.get(holder)?.(id) ?? [];
    // A role that comes through a group ends when the group loses it, or when the member leaves the group.
    const ways = (groups ?? [member]).map((holder) => [
      declarationsOf(holder, role.id),
      ...(groups ? [declarationsOf(member, bareOf(holder.names[0]))] : []),
    ]);
    const all = ways.flat(2);
    if (all.length === 0) return held;
    const lastEnd = (some: Declaration[]) =>
      some.length > 0 ? Math.max(...some.map(({ until }) => endOf(until))) : Infinity;
    const end = Math.max(...ways.map((steps) => Math.min(...steps.map(lastEnd))));
    const last = end < Infinity ? all.find(({ until }) => endOf(until) === end) : undefined;
    const stacks = [...new Set(all.flatMap(({ stack }) => stack ?? []))];
    return { ...held, stacks, until: last && (last.isSecret ? "secret" : last.until) };
  };
}
