// How one state of an account's access differs from another, by person and by role.
import { byCodePoint, memoize, powerOf } from "../../provider/core";
import { type AccessRole, type AccountAccess, isAddress, rolesHeld } from "./model";

/** Powerful access that is gained, or a restriction that is lifted. */
export interface Escalation {
  text: string;
  why: string;
}

export interface Change {
  account: string;
  rolesGained: string[];
  rolesLost: string[];
  gains: string[];
  loses: string[];
  powerful: Escalation[];
  /** The roles that it keeps and whose grants change. */
  rolesChanged: string[];
  /** Its user is deleted. */
  isDeleted: boolean;
}

export interface PersonChange {
  who: string;
  changes: Change[];
}

export interface RoleChange {
  account: string;
  name: string;
  change: "created" | "changed" | "deleted";
  /** Set if it is renamed. */
  formerName?: string;
  gains: string[];
  loses: string[];
  powerful: Escalation[];
  /** Afterwards, or for a deleted role before. `null` where the vendor does not tell. */
  holderCount: number | null;
}

export interface Difference {
  people: PersonChange[];
  roles: RoleChange[];
}

interface Holding {
  roleIds: string[];
  flags: string[];
}

function minus(these: string[], those: string[]): string[] {
  const left = new Set(those);
  return [...new Set(these)].filter((one) => !left.has(one)).sort(byCodePoint);
}

/** Someone with two identities in an account holds what either does. */
export function holdingsByWho(access: AccountAccess): Map<string, Holding> {
  const holdings = new Map<string, Holding>();
  for (const holder of access.holders.values()) {
    const { roleIds = [], flags = [] } = holdings.get(holder.who) ?? {};
    holdings.set(holder.who, {
      roleIds: minus([...roleIds, ...rolesHeld(access, holder)], []),
      flags: minus([...flags, ...holder.flags], []),
    });
  }
  return holdings;
}

function escalations({ vendorModule }: AccountAccess, kind: "grant" | "role" | "flag", names: string[]): Escalation[] {
  return names.flatMap((name) => {
    const row = powerOf(vendorModule.powerful, kind, name);
    return row ? { text: kind === "role" ? `role: ${name}` : name, why: `${row.power}: ${row.why}` } : [];
  });
}

function lifted({ vendorModule }: AccountAccess, before: AccessRole | undefined, after: AccessRole | undefined) {
  const texts = before && after ? vendorModule.powerful.restrictions?.lifted(before.grants, after.grants) : undefined;
  return (texts ?? []).map((text): Escalation => ({ text, why: "a restriction is lifted" }));
}

/** `was` and `is` are absent where there is no such user. */
function changeOf(before: AccountAccess, after: AccountAccess, was?: Holding, is?: Holding): Change | undefined {
  const [hadIds, hasIds] = [was?.roleIds ?? [], is?.roleIds ?? []];
  const rolesOf = ({ roles }: AccountAccess, ids: string[]) => ids.flatMap((id) => roles.get(id) ?? []);
  const grantsOf = (access: AccountAccess, ids: string[]) => rolesOf(access, ids).flatMap(({ grants }) => grants);
  const namesOf = (roles: AccessRole[]) => roles.map(({ name }) => name);
  const [had, has] = [grantsOf(before, hadIds), grantsOf(after, hasIds)];
  const [joined, left] = [rolesOf(after, minus(hasIds, hadIds)), rolesOf(before, minus(hadIds, hasIds))];
  const changed = hadIds
    .filter((id) => hasIds.includes(id))
    .map((id) => [before.roles.get(id), after.roles.get(id)] as const)
    .filter(([old, role]) => old?.grants.join("\n") !== role?.grants.join("\n"));
  const newFlags = minus(is?.flags ?? [], was?.flags ?? []);
  // No vendor says whether the strictest of someone's roles wins.
  const { restrictions } = after.vendorModule.powerful;
  const unrestricted =
    has.length > 0
      ? minus(
          left.flatMap(({ grants }) => grants),
          has,
        )
      : [];

  const change: Change = {
    account: after.account,
    // A role that is replaced by one of the same name is the same role to people.
    rolesGained: minus(namesOf(joined), namesOf(left)),
    rolesLost: minus(namesOf(left), namesOf(joined)),
    gains: [...minus(has, had), ...newFlags],
    loses: [...minus(had, has), ...minus(was?.flags ?? [], is?.flags ?? [])],
    powerful: [
      ...escalations(after, "role", namesOf(joined.filter(({ builtIn }) => builtIn))),
      ...escalations(after, "flag", newFlags),
      ...escalations(after, "grant", minus(has, had)),
      ...changed.flatMap(([old, role]) => lifted(after, old, role)),
      ...unrestricted
        .filter((grant) => restrictions?.restricts(grant))
        .map((grant) => ({ text: `no longer under ${grant}`, why: "their other roles may show more" })),
    ],
    rolesChanged: namesOf(changed.flatMap(([, role]) => role ?? [])),
    isDeleted: was !== undefined && is === undefined,
  };
  const { rolesGained, rolesLost, gains, loses, powerful } = change;
  return [rolesGained, rolesLost, gains, loses, powerful].some(({ length }) => length > 0) ? change : undefined;
}

function roleChanges(before: AccountAccess, after: AccountAccess, holdings: Map<string, Holding>[]): RoleChange[] {
  return [...new Set([...before.roles.keys(), ...after.roles.keys()])].flatMap((id): RoleChange[] => {
    const [old, role] = [before.roles.get(id), after.roles.get(id)];
    const [gains, loses] = [minus(role?.grants ?? [], old?.grants ?? []), minus(old?.grants ?? [], role?.grants ?? [])];
    if (old?.name === role?.name && gains.length + loses.length === 0) return [];
    const holders = [...(holdings[role ? 1 : 0]?.values() ?? [])].filter(({ roleIds }) => roleIds.includes(id));
    return [
      {
        account: after.account,
        name: (role ?? old)?.name ?? id,
        change: !old ? "created" : role ? "changed" : "deleted",
        formerName: old && role && old.name !== role.name ? old.name : undefined,
        gains,
        loses,
        powerful: [...escalations(after, "grant", gains), ...lifted(after, old, role)],
        holderCount: after.tellsHolders ? holders.length : null,
      },
    ];
  });
}

/** Powerful access comes first. Only an address joins accounts: two vendors may use one id for different people. */
export function differenceOf(accounts: [before: AccountAccess, after: AccountAccess][]): Difference {
  const people = new Map<string, PersonChange>();
  const roles: RoleChange[] = [];
  for (const [before, after] of accounts) {
    const [had, has] = [holdingsByWho(before), holdingsByWho(after)];
    // Thousands of people hold the same few sets of roles.
    const shared = memoize((): { change?: Change | null } => ({}));
    for (const who of new Set([...had.keys(), ...has.keys()])) {
      const known = shared(JSON.stringify([had.get(who), has.get(who)]));
      if (known.change === undefined) known.change = changeOf(before, after, had.get(who), has.get(who)) ?? null;
      if (!known.change) continue;
      const key = isAddress(who) ? who : `${after.account}/${who}`;
      people.set(key, { who, changes: [...(people.get(key)?.changes ?? []), known.change] });
    }
    roles.push(...roleChanges(before, after, [had, has]));
  }
  const isOrdinary = (changes: Pick<Change, "powerful">[]) => Number(changes.every((one) => one.powerful.length === 0));
  return {
    people: [...people.values()].sort(
      (a, b) => isOrdinary(a.changes) - isOrdinary(b.changes) || byCodePoint(a.who, b.who),
    ),
    roles: roles.sort((a, b) => isOrdinary([a]) - isOrdinary([b])),
  };
}

/** As the plan's JSON and the audit's have it. */
export function differenceJson({ people, roles }: Difference) {
  return {
    people: people.map(({ who, changes }) => ({
      who,
      changes: changes.map(({ account, rolesGained, rolesLost, gains, loses, powerful }) => ({
        account,
        rolesGained,
        rolesLost,
        gains,
        loses,
        powerful: powerful.map(({ text }) => text),
      })),
    })),
    roles: roles.map(({ account, name, change, formerName, gains, loses, holderCount }) => ({
      account,
      name,
      change,
      formerName,
      gains,
      loses,
      holderCount,
    })),
  };
}
