// The plans that reviewers have seen, as `saas-rbac plan` saved them.
import { z } from "zod";
import { endOf, memoize, quote, RbacError } from "../../provider/core";
import { gainedIn } from "../access/difference";
import { readJsonFile } from "../json-file";
import { fileLabel } from "../text-file";

const WHAT = "reviewed plan";
const texts = z.array(z.string());
/** As a program writes it. Any other spelling could be taken for another day. */
const date = z.string().regex(/^\d{4}-\d\d-\d\d(T.*(Z|[+-]\d\d:\d\d))?$/);
const end = date.nullable();

/** A role that somebody gets later, with no further plan. */
const laterRole = z.object({ who: z.string(), account: z.string(), role: z.string(), grants: texts, powerful: texts });
const fallbackSchema = laterRole.extend({ insteadOf: z.object({ until: date }) });

const changeSchema = z.object({
  account: z.string(),
  rolesGained: texts,
  groupsJoined: texts.optional(),
  gains: texts,
  powerful: texts,
  // A plan that 0.2.0 saved has none.
  endDates: z.array(z.object({ role: z.string(), to: end })).default([]),
  user: z.string().optional(),
  address: z.object({ from: z.string(), to: z.string() }).optional(),
});

const planSchema = z.object({
  version: z.number(),
  stack: z.string(),
  fullName: z.string().optional(),
  complete: z.boolean(),
  error: z.string().optional(),
  accounts: z
    .array(z.object({ id: z.string(), vendor: z.string(), tenant: z.string().optional(), status: z.string() }))
    .default([]),
  people: z.array(z.object({ who: z.string(), changes: z.array(changeSchema) })),
  roles: z.array(z.object({ account: z.string(), name: z.string(), gains: texts })),
  pending: z.array(laterRole.extend({ until: end })).default([]),
  fallbacks: z.array(fallbackSchema).default([]),
  unknown: z.array(z.object({ urn: z.string() })),
});

export type SavedPlan = z.infer<typeof planSchema> & { file: string };

export async function readReviewedPlan(file: string): Promise<SavedPlan> {
  const plan = await readJsonFile(file, WHAT, planSchema, "saas-rbac plan --out plan.json");
  const label = fileLabel(file, WHAT);
  if (plan.version !== 1)
    throw new RbacError(`${label} is of version ${plan.version}. Upgrade the package to read it.`);
  const unread = plan.accounts.find(({ status }) => status !== "read");
  if (plan.error === undefined && !unread) return { ...plan, file };
  const why = unread ? `${unread.id} could not be read` : "there was no plan";
  throw new RbacError(`${label} is of a run that failed: ${why}.\nMake the plan again, and have it reviewed.`);
}

/** A plan that was made outside its project, or by 0.2.0, has only the stack's name as it was typed. */
export function checkStack({ file, stack, fullName }: SavedPlan, ownFullName: string): void {
  const own = ownFullName.split("/");
  const typed = [own.slice(-1), [own[0], own.at(-1)], own].map((spelling) => spelling.join("/"));
  if (typed.includes(fullName ?? stack)) return;
  throw new RbacError(`${fileLabel(file, WHAT)} is of stack ${quote(fullName ?? stack)}, not ${quote(ownFullName)}.`);
}

/** Everything that the reviewers saw one person gain in one account. */
export class SeenForPerson {
  isCreated = false;
  /** The addresses whose account they take over. */
  readonly formerAddresses = new Set<string>();
  /** With the subjects of the groups that they join. */
  readonly roles = new Set<string>();
  readonly grants = new Set<string>();
  readonly powerful = new Set<string>();
  readonly fallbacks: z.infer<typeof fallbackSchema>[] = [];
  private readonly latestEnds = new Map<string, number>();

  add(change: z.infer<typeof changeSchema>): void {
    const { gains, powerful, endDates, user, address } = change;
    const rolesGained = gainedIn(change);
    if (address) this.formerAddresses.add(address.from);
    this.isCreated ||= user === "created";
    for (const role of rolesGained) this.roles.add(role);
    for (const grant of gains) this.grants.add(grant);
    for (const text of powerful) this.powerful.add(text);
    const ends = new Map([
      ...rolesGained.map((role) => [role, null] as const),
      ...endDates.map(({ role, to }) => [role, to] as const),
    ]);
    for (const [role, end] of ends) this.latestEnds.set(role, Math.max(endOf(end), this.latestEnds.get(role) ?? 0));
  }

  hasEnd(role: string, end: string | null): boolean {
    return endOf(end) <= (this.latestEnds.get(role) ?? 0);
  }
}

/** What the reviewers saw of one account. */
export interface Seen {
  person(who: string): SeenForPerson;
  /** The grants that they saw a role gain. */
  roleGains(name: string): Set<string>;
}

/** What a plan calls an account depends on which others it reads, so the tenant decides where a plan names one. */
export function seenIn(plans: SavedPlan[], account: { id: string; vendor: string; tenant?: string }): Seen {
  const seen = { person: memoize(() => new SeenForPerson()), roleGains: memoize(() => new Set<string>()) };
  for (const { accounts, people, roles, pending, fallbacks } of plans) {
    const same = accounts.find(({ vendor, tenant }) => vendor === account.vendor && tenant === account.tenant);
    const id = accounts.length > 0 ? same?.id : account.id;
    for (const { who, changes } of people)
      for (const change of changes) if (change.account === id) seen.person(who).add(change);
    // The reviewers saw what someone who was waiting for an account would get.
    for (const { who, role, grants, powerful, until } of pending.filter((one) => one.account === id))
      seen
        .person(who)
        .add({ account: account.id, rolesGained: [role], gains: grants, powerful, endDates: [{ role, to: until }] });
    for (const fallback of fallbacks.filter((one) => one.account === id)) {
      const { who, role, grants: gains, powerful, insteadOf } = fallback;
      seen.person(who).fallbacks.push(fallback);
      // The date may have passed between the review and this run.
      if (endOf(insteadOf.until) <= Date.now())
        seen.person(who).add({ account: account.id, rolesGained: [role], gains, powerful, endDates: [] });
    }
    for (const role of roles)
      for (const grant of role.account === id ? role.gains : []) seen.roleGains(role.name).add(grant);
  }
  return seen;
}
