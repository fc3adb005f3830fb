// What each person holds in one account, whichever identities and groups it comes through.
import { byCodePoint, endOf } from "../../provider/core";
import { type AccessHolder, type AccountAccess, rolesHeld } from "./model";

export interface Holding {
  roleIds: string[];
  flags: string[];
  /** By role id. A role that is not here has no end. */
  ends: Record<string, string>;
  /** The roles that are held only in ways that no resource of the stack has declared. */
  undeclared: string[];
  address?: AddressChange;
}

export interface AddressChange {
  from: string;
  to: string;
}

export function minus(these: string[], those: string[]): string[] {
  const left = new Set(those);
  return [...new Set(these)].filter((one) => !left.has(one)).sort(byCodePoint);
}

/** The later of two end dates. No end is the latest. */
export function laterEnd(one: string | undefined, other: string | undefined): string | undefined {
  return endOf(one) >= endOf(other) ? one : other;
}

function holdingOf(access: AccountAccess, identities: AccessHolder[]): Holding {
  const roleIds = minus(
    identities.flatMap((one) => rolesHeld(access, one)),
    [],
  );
  const all = identities.flatMap((one) => [one, ...one.groups.flatMap((key) => access.holders.get(key) ?? [])]);
  const through = (roleId: string) => all.filter((one) => one.roleIds.has(roleId));
  const ends = roleIds.flatMap((roleId) => {
    const end = through(roleId)
      .map((one) => one.ends?.get(roleId))
      .reduce(laterEnd);
    return end === undefined ? [] : [[roleId, end] as const];
  });
  const moved = identities.find(({ formerAddress }) => formerAddress);
  return {
    address: moved?.formerAddress ? { from: moved.formerAddress, to: moved.who } : undefined,
    roleIds,
    flags: minus(
      identities.flatMap(({ flags }) => flags),
      [],
    ),
    ends: Object.fromEntries(ends),
    undeclared: roleIds.filter((roleId) => through(roleId).every((one) => one.undeclared?.includes(roleId))),
  };
}

/** Someone with two identities in an account holds what either does. */
export function holdingsByWho(access: AccountAccess): Map<string, Holding> {
  const identities = new Map<string, AccessHolder[]>();
  for (const holder of access.holders.values())
    identities.set(holder.who, [...(identities.get(holder.who) ?? []), holder]);
  return new Map([...identities].map(([who, some]) => [who, holdingOf(access, some)]));
}
