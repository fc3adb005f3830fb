// Which stacks give each person each role, and until when.
import { endOf, type ListedEntry, listedNames, memoize } from "../../provider/core";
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
    const { type, id: roleId, state, metadata, stack } = resource;
    const isSecret = metadata.__secret?.includes(type.entriesField ?? "");
    const listed =
      type.shape === "binding" ? (state.listed ?? listedNames(type, state).map((name): ListedEntry => ({ name }))) : [];
    for (const { name, id = name, until, handedOver } of listed)
      if (!handedOver) declare(id, roleId, { stack, until, isSecret });
    const roleIds = type.name === userClass?.name ? state.spec[userClass.rolesField] : undefined;
    if (Array.isArray(roleIds)) for (const id of roleIds) declare(subjectOfUser(resource) ?? "", String(id), { stack });
  }

  return (member: AccountMember, role: Role): HeldRole => {
    const groups = member.via.get(role);
    const held = { id: role.id, name: role.name, via: groups?.map((group) => group.names[0]) };
    const sources = (groups ?? [member]).map((holder) => declared.get(holder)?.(role.id) ?? []);
    const end = Math.max(...sources.flat().map(({ until }) => endOf(until)));
    const last = sources.flat().find(({ until }) => endOf(until) === end);
    if (!last) return held;
    // A group that no stack binds keeps the role for its members after every end date.
    const ends = last.until !== undefined && sources.every(({ length }) => length > 0);
    const stacks = [...new Set(sources.flat().flatMap(({ stack }) => stack ?? []))];
    return { ...held, stacks, until: ends ? (last.isSecret ? "secret" : last.until) : undefined };
  };
}
