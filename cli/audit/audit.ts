import { byCodePoint, messageOf } from "../../provider/core";
import { moduleOf } from "../../provider/vendors";
import { type AccountMember, readAccount, type Role } from "./account";
import { driftIn, type InStack } from "./drift";
import type { Access, AccountFinding, AccountStatus, Report, RoleSummary } from "./report";
import { FINDING_TITLES, REPORT_VERSION } from "./report";
import { powersOf, risksIn } from "./risks";
import { type AccountRef, contextOf, tenantOf } from "./targets";
import { unmanagedIn } from "./unmanaged";
import { findingsAbout, search, type Sought } from "./who";

export interface AuditOptions extends Pick<Report, "stacks" | "stateOnly" | "leftOut"> {
  who: Sought[];
  dormantDays: number;
  /** Told of each account as it is finished. */
  done?(account: AccountStatus): void;
}

interface Reached {
  target: AccountRef;
  tenant?: string;
  error?: unknown;
}

interface Result {
  status: AccountStatus;
  findings: AccountFinding[];
  members: AccountMember[];
  roles: RoleSummary[];
}

/** One entry for each tenant, however many stacks and profiles reach it, and one for each distinct failure. */
function distinct(all: Reached[]): Reached[] {
  const keyOf = ({ target, tenant, error }: Reached) => `${target.vendor.name}/${tenant ?? messageOf(error)}`;
  return all.filter((one, at) => all.findIndex((other) => keyOf(other) === keyOf(one)) === at);
}

function idOf(one: Reached, accounts: Reached[]): string {
  const { vendor } = one.target;
  const siblings = accounts.filter(({ target }) => target.vendor === vendor);
  return siblings.length === 1
    ? vendor.name
    : `${vendor.name} (${one.tenant ?? `settings ${siblings.indexOf(one) + 1}`})`;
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
  const { who, stacks, dormantDays } = options;
  const context = contextOf(target);
  const account = await readAccount(moduleOf(vendor), context.api, stacks.length > 0);
  const findings = [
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
  const status: AccountStatus = { id, vendor: vendor.name, tenant, status: "read", limits: account.limits };
  if (who.length === 0)
    return { status, findings, members: account.members, roles: [...account.roles.values()].map(summary) };

  const found = await search(account, who);
  const addresses = new Set(who.flatMap((sought) => sought.email ?? []));
  const [email] = addresses.size === 1 ? addresses : [];
  return {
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
    search: who.length > 0 ? { result: "not checked", reason: "it could not be read" } : undefined,
  };
  return { status, findings: [], members: [], roles: [] };
}

/** Joined by address. A subject without one is never joined: two vendors may use one id for different people. */
function accessOf(results: Result[]): Access[] {
  const people = new Map<string, Access>();
  for (const { status, members } of results) {
    for (const {
      names: [subject],
      email,
      name,
      roles,
      flags,
      lastSignIn,
      twoFactor,
    } of members) {
      const key = email?.toLowerCase() ?? `${status.id}/${subject}`;
      const person = people.get(key) ?? { who: email?.toLowerCase() ?? subject, name, holdings: [] };
      people.set(key, person);
      person.name ??= name;
      person.holdings.push({
        account: status.id,
        subject,
        roles: roles.map((role) => ({ id: role.id, name: role.name })),
        flags,
        lastSignIn,
        twoFactor,
      });
    }
  }
  const unnamed = ({ who, holdings }: Access) => Number(who === holdings[0]?.subject);
  return [...people.values()].sort((a, b) => unnamed(a) - unnamed(b) || byCodePoint(a.who, b.who));
}

/** Only reads. An account that cannot be read whole is reported as failed, with none of what was read. */
export async function audit(targets: AccountRef[], options: AuditOptions): Promise<Report> {
  const all = await Promise.all(
    targets.map((target) =>
      tenantOf(target).then(
        (tenant): Reached => ({ target, tenant }),
        (error: unknown): Reached => ({ target, error }),
      ),
    ),
  );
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
    findings: results
      .flatMap(({ status, findings }) => findings.map(({ kind, ...rest }) => ({ kind, account: status.id, ...rest })))
      .sort((a, b) => order.indexOf(a.kind) - order.indexOf(b.kind)),
    access: accessOf(results),
    roles: results.flatMap(({ roles }) => roles),
  };
}
