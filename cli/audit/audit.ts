import { byCodePoint, messageOf } from "../../provider/core";
import { moduleOf } from "../../provider/vendors";
import { type AccountMember, accountOf, allReads, readInventories, readRoll, type Role } from "../access/account";
import { distinct, idOf, reach, type Reached } from "../access/reach";
import { driftIn, type InStack } from "./drift";
import { endsIn } from "./ends";
import { notOnStaff, uncheckedIn } from "./not-on-staff";
import type { Staff } from "./staff";
import type { Access, Holding, Unchecked, AccountFinding, AccountStatus, Report, RoleSummary } from "./report";
import { FINDING_TITLES, REPORT_VERSION } from "./report";
import { reusedNamesIn } from "./reused-names";
import { powersOf, risksIn } from "./risks";
import { type AccountRef, contextOf } from "../access/targets";
import { unmanagedIn } from "./unmanaged";
import { findingsAbout, search, type Sought } from "./who";

export interface AuditOptions extends Pick<Report, "stacks" | "stateOnly" | "leftOut"> {
  who: Sought[];
  dormantDays: number;
  staff?: Staff;
  /** Told of each account as it is finished. */
  done?(account: AccountStatus): void;
}

interface Result {
  status: AccountStatus;
  findings: AccountFinding[];
  members: AccountMember[];
  roles: RoleSummary[];
  tellsHolders: boolean;
  unchecked: Omit<Unchecked, "account">[];
}

/** By the tenant in state, so that a stack whose own settings fail does not make its roles look unmanaged. */
function resourcesIn({ target: { vendor }, tenant }: Reached, all: Reached[]): InStack[] {
  return all
    .filter(({ target }) => target.vendor === vendor)
    .flatMap(({ target, tenant: reached }) =>
      target.managed
        .filter(({ metadata }) => (metadata.__tenant ?? reached) === tenant)
        .map((managed) => ({ ...managed, stack: target.source.stack })),
    );
}

async function examine(
  id: string,
  { target, tenant }: Reached,
  resources: InStack[],
  options: AuditOptions,
): Promise<Result> {
  const { vendor } = target;
  const { who, stacks, dormantDays, staff } = options;
  const context = contextOf(target);
  const vendorModule = moduleOf(vendor);
  const [inventories, roll] = await allReads([
    readInventories(vendorModule, context.api, stacks.length > 0),
    readRoll(vendorModule, context.api),
  ]);
  const gaps = roll.gaps.map((gap) => target.source.session.clean(gap));
  const account = accountOf(vendorModule, inventories, { ...roll, gaps });
  const findings = [
    ...(staff ? notOnStaff(account, staff.addresses) : []),
    ...endsIn(account, resources),
    ...reusedNamesIn(account, resources),
    ...(await driftIn(account, context, resources)),
    ...(stacks.length > 0 ? unmanagedIn(account, resources) : []),
    ...risksIn(account, dormantDays),
  ];
  const summary = (role: Role): RoleSummary => ({
    account: id,
    id: role.id,
    name: role.name,
    builtIn: role.builtIn,
    grants: role.grants,
    powerfulGrants: [...role.powerful.keys()],
    powers: powersOf(role),
    holderCount: account.tellsHolders ? role.holders.length : null,
  });
  const status: AccountStatus = { id, vendor: vendor.name, tenant, status: "read", limits: account.limits, gaps };
  const result = { status, findings, tellsHolders: account.tellsHolders, unchecked: uncheckedIn(account) };
  if (who.length === 0) return { ...result, members: account.members, roles: [...account.roles.values()].map(summary) };

  const found = search(account, who);
  const addresses = new Set(who.flatMap((sought) => sought.email ?? []));
  const [email] = addresses.size === 1 ? addresses : [];
  return {
    ...result,
    status: { ...status, search: found.search },
    findings: findingsAbout(found.members, who, findings),
    members: found.members.map((member) => ({ ...member, email: member.email ?? email })),
    roles: [...new Set(found.members.flatMap(({ roles }) => roles))].map(summary),
  };
}

function failed(id: string, { target, tenant }: Reached, error: unknown, { who }: AuditOptions): Result {
  const status: AccountStatus = {
    id,
    vendor: target.vendor.name,
    tenant,
    status: "failed",
    error: target.source.session.clean(messageOf(error)),
    limits: [],
    gaps: [],
    search: who.length > 0 ? { result: "not checked", reason: "it could not be read" } : undefined,
  };
  const unchecked = [{ reason: "it could not be read" }];
  return { status, findings: [], members: [], roles: [], tellsHolders: false, unchecked };
}

function holdingOf({ status, tellsHolders }: Result, member: AccountMember): Holding {
  const { names, roles, via, flags, lastSignIn, twoFactor } = member;
  return {
    account: status.id,
    subject: names[0],
    id: names[1],
    roles: roles.map((role) => ({ id: role.id, name: role.name, via: via.get(role)?.map((group) => group.names[0]) })),
    rolesUnknown: tellsHolders ? undefined : true,
    flags,
    lastSignIn,
    twoFactor,
  };
}

/** Joined by address. A subject without one is never joined: two vendors may use one id for different people. */
function accessOf(results: Result[]): Access[] {
  const people = new Map<string, Access>();
  for (const result of results) {
    for (const member of result.members) {
      const { email, name, names } = member;
      const key = email?.toLowerCase() ?? `${result.status.id}/${names[0]}`;
      const person = people.get(key) ?? { who: email?.toLowerCase() ?? names[0], name, holdings: [] };
      people.set(key, person);
      person.name ??= name;
      person.holdings.push(holdingOf(result, member));
    }
  }
  const unnamed = ({ who, holdings }: Access) => Number(who === holdings[0]?.subject);
  return [...people.values()].sort((a, b) => unnamed(a) - unnamed(b) || byCodePoint(a.who, b.who));
}

/** Only reads. An account that cannot be read whole is reported as failed, with none of what was read. */
export async function audit(targets: AccountRef[], options: AuditOptions): Promise<Report> {
  const all = await Promise.all(targets.map(reach));
  const accounts = distinct(all);
  const results = await Promise.all(
    accounts.map(async (one) => {
      const id = idOf(one, accounts);
      const fail = (error: unknown) => failed(id, one, error, options);
      const result =
        one.tenant === undefined ? fail(one.error) : await examine(id, one, resourcesIn(one, all), options).catch(fail);
      options.done?.(result.status);
      return result;
    }),
  );
  const order = Object.keys(FINDING_TITLES);
  return {
    version: REPORT_VERSION,
    generatedAt: new Date().toISOString(),
    complete: results.every(({ status }) => status.status === "read"),
    stacks: options.stacks,
    stateOnly: options.stateOnly,
    who: options.who.length > 0 ? options.who.map(({ given }) => given) : undefined,
    accounts: results.map(({ status }) => status),
    leftOut: options.leftOut,
    staff: options.staff && {
      summary: options.staff.summary,
      warnings: options.staff.warnings,
      unchecked: results.flatMap(({ status, unchecked }) => unchecked.map((one) => ({ account: status.id, ...one }))),
    },
    findings: results
      .flatMap(({ status, findings }) => findings.map(({ kind, ...rest }) => ({ kind, account: status.id, ...rest })))
      .sort((a, b) => order.indexOf(a.kind) - order.indexOf(b.kind)),
    access: accessOf(results),
    roles: results.flatMap(({ roles }) => roles),
  };
}
