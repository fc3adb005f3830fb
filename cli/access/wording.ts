// A difference in words, for the plan and the audit alike.
import { moduleOf, vendors } from "../../provider/vendors";
import { counted, oneLine } from "../messages";
import type { Change, Difference, Escalation, PersonChange, RoleChange } from "./difference";

const WIDTH = 100;

/** Someone who loses every role that a stack gave, and what they still hold. */
export interface Leaver {
  who: string;
  stillHolds: { account: string; holds: string[] }[];
}

/** People to whom the same happens. */
export interface Cohort {
  people: string[];
  changes: Change[];
  stillHolds?: Leaver["stillHolds"];
}

export function cohortsOf(people: PersonChange[], leavers: Leaver[] = []): Cohort[] {
  const left = new Map(leavers.map(({ who, stillHolds }) => [who, stillHolds]));
  const texts = new Map<Change, string>();
  const textOf = (change: Change) => texts.get(change) ?? texts.set(change, JSON.stringify(change)).get(change);
  const cohorts = new Map<string, Cohort>();
  for (const { who, changes } of people) {
    const key = changes.map(textOf).join() + JSON.stringify(left.get(who));
    const cohort = cohorts.get(key) ?? { people: [], changes, stillHolds: left.get(who) };
    cohorts.set(key, cohort);
    cohort.people.push(who);
  }
  return [...cohorts.values()];
}

/** A group's members are counted, not the group. */
export function isCounted({ who }: { who: string }): boolean {
  return !who.startsWith("group:");
}

export function headline({ people, roles }: Difference, tense: "future" | "past" = "future"): string {
  const count = (test: (change: Change) => unknown) =>
    people.filter((one) => isCounted(one) && one.changes.some(test)).length;
  const verb = (number: number, stem: string, past: string) =>
    tense === "past" ? past : number === 1 ? `${stem}s` : stem;
  const [gaining, losing, powerful] = [
    count(({ rolesGained, gains, powerful }) => rolesGained.length + gains.length + powerful.length),
    count(({ rolesLost, loses }) => rolesLost.length + loses.length),
    count(({ powerful }) => powerful.length),
  ];
  const figure = (number: number) => number.toLocaleString("en");
  if (gaining + losing > 0) {
    const first = `${counted(gaining, "person", "people")} ${verb(gaining, "gain", "gained")} access, ${figure(losing)} ${verb(losing, "lose", "lost")} some.`;
    return powerful > 0 ? `${first} ${figure(powerful)} ${verb(powerful, "gain", "gained")} powerful access.` : first;
  }
  const changed = [
    ...(people.length > 0 ? [counted(people.length, "group")] : []),
    ...(roles.length > 0 ? [counted(roles.length, "role")] : []),
  ];
  const changes = tense === "past" ? "changed" : "changes";
  if (changed.length === 0) return `Nobody's access ${changes}.`;
  return `No known holder's access ${changes}, but ${changed.join(" and ")} ${verb(people.length + roles.length, "change", "changed")}.`;
}

/** A grant without the name of its field, where that goes without saying. */
export function shortGrant(account: string, grant: string): string {
  const vendor = vendors.find(({ name }) => name === account.split(" ")[0]);
  const prefix = vendor ? `${moduleOf(vendor).people.grantsField}: ` : "";
  return grant.startsWith(prefix) ? grant.slice(prefix.length) : grant;
}

/** The gains that are not among the powerful ones, and the losses. */
export function plainGrants({ account, gains, loses, powerful }: Change | RoleChange): [string[], string[]] {
  const told = new Set(powerful.map(({ text }) => text));
  const short = (grants: string[]) => grants.map((grant) => shortGrant(account, grant));
  return [short(gains.filter((grant) => !told.has(grant))), short(loses)];
}

export function fateOf({ change, formerName }: RoleChange, shown = (name: string) => name): string {
  return formerName === undefined ? change : `renamed from ${shown(formerName)}`;
}

export function holdersOf({ holderCount }: RoleChange): string {
  return holderCount === null ? "the vendor does not tell who holds it" : `held by ${holderCount.toLocaleString("en")}`;
}

function wrapped(lead: string, items: string[]): string[] {
  const lines: string[] = [];
  for (const item of items) {
    const longer = `${lines.at(-1)}, ${item}`;
    if (lines.length > 0 && longer.length <= WIDTH) lines[lines.length - 1] = longer;
    else lines.push(lead + item);
  }
  return lines;
}

function signed([gained, lost]: [string[], string[]]): string[] {
  const lines = [...wrapped("+ ", gained), ...wrapped("- ", lost)];
  return lines.length === 2 && lines.join().length < WIDTH ? [lines.join("   ")] : lines;
}

function escalationLines(account: string, powerful: Escalation[]): string[] {
  return powerful.map(({ text, why }) => `! ${shortGrant(account, text)} (${why})`);
}

function changeLines(change: Change, stillHolds: string[], tense: string): string[] {
  const { account, rolesGained, rolesLost, rolesChanged, powerful, isDeleted } = change;
  const roles = signed([rolesGained, rolesLost]);
  const remarks = [
    ...(isDeleted ? [`the user ${tense === "past" ? "is gone" : "is deleted"}`] : []),
    ...(stillHolds.length > 0 ? [`still holds ${stillHolds.join(", ")}`] : []),
  ];
  const grants = [...escalationLines(account, powerful), ...signed(plainGrants(change))];
  const verb = tense === "past" ? "changed" : rolesChanged.length > 1 ? "change" : "changes";
  const because = rolesChanged.length > 0 ? `${rolesChanged.join(" and ")} ${verb}` : undefined;
  if (because && roles.length === 0 && grants.length === 1) grants[0] += `, because ${because}`;
  else if (because) remarks.push(because);
  return [...roles.slice(0, -1), [...roles.slice(-1), ...remarks].join("; "), ...grants].filter(Boolean);
}

function block(heading: string[], rows: [string, string[]][], width: number): string {
  const lines = rows.flatMap(([label, texts]) =>
    texts.map((text, at) => `  ${(at ? "" : label).padEnd(width)}  ${text}`),
  );
  return [...heading, ...lines].map(oneLine).join("\n");
}

/** A paragraph for each set of people with the same change, and one for the roles. */
export function paragraphsOf({ people, roles }: Difference, leavers: Leaver[] = [], tense = "future"): string[] {
  const accounts = [...people.flatMap(({ changes }) => changes), ...leavers.flatMap((one) => one.stillHolds), ...roles];
  const width = Math.max(...new Set(accounts.map(({ account }) => account.length)));
  const byPerson = cohortsOf(people, leavers).map(({ people: names, changes, stillHolds }) => {
    const holds = new Map(stillHolds?.map((one) => [one.account, one.holds]));
    const rows = changes.map((one): [string, string[]] => [
      one.account,
      changeLines(one, holds.get(one.account) ?? [], tense),
    ]);
    for (const [account, held] of holds)
      if (!changes.some((one) => one.account === account)) rows.push([account, [`still holds ${held.join(", ")}`]]);
    const heading = wrapped("", names);
    if (stillHolds)
      heading.push(`${heading.pop()}   ${names.length > 1 ? "lose" : "loses"} every role that this stack gave`);
    return block(heading, rows, width);
  });
  const roleRows = roles.map((role): [string, string[]] => [
    role.account,
    [
      `${role.name}: ${fateOf(role)}; ${holdersOf(role)}`,
      ...[...escalationLines(role.account, role.powerful), ...signed(plainGrants(role))].map((line) => `  ${line}`),
    ],
  ]);
  return roleRows.length > 0 ? [...byPerson, block(["Roles"], roleRows, width)] : byPerson;
}
