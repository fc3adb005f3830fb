// Turns a plan, and the plans that were reviewed, into what the update is allowed to give.
import { type AccountApproval, type Approval, type Gain, gainKey, messageOf } from "../../provider/core";
import type { AccountPlan } from "../plan/account-plan";
import type { AccountSteps } from "../plan/accounts";
import { rolesOfGroup } from "../plan/groups";
import type { Outcome } from "../plan/outcomes";
import type { Planned } from "../plan/plan";
import { type SavedPlan, seenIn } from "./reviewed";
import { type Gains, gainsIn, laterEndsIn, unreviewedGains } from "./unreviewed";

type OpenTest = (outcome: Outcome) => boolean;

/** The latest end that each listed member may have: what the plan leaves them with, or what they have if that is denied. */
function endsOf(
  { real: [before, after], outcomes }: AccountPlan,
  denied: Gains,
): [roleId: string, id: string, end: string | null][] {
  const planned = outcomes.flatMap(({ step, effect }) =>
    (step.type.shape === "binding" && effect?.listed ? effect.listed : []).flatMap(({ name, id = name }) => {
      const [roleId, holder] = [effect?.id ?? "", after.holders.get(id)];
      return holder?.roleIds.has(roleId)
        ? [[roleId, id, holder.ends?.get(roleId) ?? null] as [string, string, string | null]]
        : [];
    }),
  );
  const kept = [...denied.values()].filter(({ kind }) => kind === "end");
  return [
    ...planned,
    ...kept.map(({ roleId, what }): [string, string, string | null] => [
      roleId,
      what,
      before.holders.get(what)?.ends?.get(roleId) ?? null,
    ]),
  ];
}

/** Before and after the change. A new user's key is their address. */
function groupMembersOf({ real, knownGroups }: AccountPlan): AccountApproval["groupMembers"] {
  const members = Object.fromEntries(knownGroups.map((key): [string, string[]] => [key, []]));
  for (const { holders } of real)
    for (const [key, { groups }] of holders) for (const group of groups) members[group]?.push(key);
  return members;
}

function rolesOf(plan: AccountPlan, gains: Gains, denied: Gains): AccountApproval["roles"] {
  const [{ roles, holders, reportsHolders }] = plan.real;
  const ends = endsOf(plan, denied);
  const ids = new Set([
    ...plan.outcomes.map(({ effect }) => effect?.id),
    ...[...gains.values()].map(({ roleId }) => roleId),
    ...ends.map(([roleId]) => roleId),
  ]);
  const approved: AccountApproval["roles"] = {};
  for (const id of ids) {
    const role = roles.get(id ?? "");
    const grants = reportsHolders && !role?.isGroup ? role?.grants : undefined;
    const roleIds =
      role?.isGroup && !plan.hidesMembers ? plan.real.flatMap((access) => rolesOfGroup(access, id ?? "")) : undefined;
    if (id) approved[id] = { grants, holders: grants && [], roleIds, ends: {} };
    for (const held of roleIds ?? []) ids.add(held);
  }
  for (const [key, { roleIds }] of holders) for (const id of roleIds) approved[id]?.holders?.push(key);
  for (const [roleId, id, end] of ends) Object.assign(approved[roleId]?.ends ?? {}, { [id]: end });
  return approved;
}

/** What only a secret part of a step gives needs that step to have been reviewed as unknown. */
function secretGainsOf(plan: AccountPlan, isOpen: OpenTest): Gains {
  const { vendorModule } = plan.real[0];
  const closed = plan.outcomes.filter((outcome) => outcome.shown !== outcome.effect && !isOpen(outcome));
  const roleIds = new Set(closed.map(({ effect }) => effect?.id));
  const shown = new Map([...gainsIn(vendorModule, plan.outcomes, "shown"), ...laterEndsIn(plan.shown)]);
  const ends = [...laterEndsIn(plan.real)].filter(([, { roleId }]) => roleIds.has(roleId));
  return new Map([...gainsIn(vendorModule, closed, "effect"), ...ends].filter(([key]) => !shown.has(key)));
}

async function accountApproval(
  { id, tenant = "", target: { vendor, source } }: AccountSteps,
  plan: AccountPlan,
  reviewed: SavedPlan[] | undefined,
  isOpen: OpenTest,
): Promise<AccountApproval> {
  const gains = gainsIn(plan.real[0].vendorModule, plan.outcomes, "effect");
  const seen = reviewed && seenIn(reviewed, { id, vendor: vendor.name, tenant });
  const unreviewed = seen ? await unreviewedGains(plan, seen, (text) => source.session.clean(text)) : [];
  const denied = new Map<string, Gain>([...unreviewed, ...secretGainsOf(plan, isOpen)]);
  return {
    vendor: vendor.name,
    tenant,
    allowed: [...gains.values()].map(gainKey).filter((key) => !denied.has(key)),
    denied: [...denied.keys()],
    roles: rolesOf(plan, gains, denied),
    groupMembers: groupMembersOf(plan),
  };
}

/** Without `reviewed`, everything in the plan is allowed. */
export async function approvalOf({ accounts, outcomes }: Planned, reviewed?: SavedPlan[]): Promise<Approval> {
  const seenAsUnknown = reviewed && new Set(reviewed.flatMap(({ unknown }) => unknown.map(({ urn }) => urn)));
  const isOpen: OpenTest = ({ step, unknown }) =>
    unknown.some(({ mayGive }) => mayGive) && (seenAsUnknown?.has(step.urn) ?? true);
  // Its losses were not counted toward the limit, so nothing is written there.
  const unread = new Map(
    accounts.flatMap(({ id, plan, error, outcomes: own }) =>
      plan ? [] : own.map((outcome) => [outcome, `${id} could not be read. ${messageOf(error)}`] as const),
    ),
  );
  const approval: Approval = { writes: {}, deletions: {}, accounts: [] };
  for (const outcome of outcomes) {
    const { step, effect, refused = unread.get(outcome) } = outcome;
    if (step.op === "same" && refused === undefined) continue;
    approval[step.op === "delete" ? "deletions" : "writes"][step.key] = {
      refused,
      isOpen: isOpen(outcome),
      newId: effect?.isNew ? effect.id : undefined,
      listed: step.type.shape === "binding" ? outcome.listed : undefined,
    };
  }
  for (const account of accounts)
    if (account.plan) approval.accounts.push(await accountApproval(account, account.plan, reviewed, isOpen));
  return approval;
}
