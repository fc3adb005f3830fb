import type { Difference } from "../access/difference";
import { headline, type Leaver } from "../access/wording";
import { counted } from "../messages";
import type { Refusal } from "./apply";
import type { Losses } from "./limit";

export interface Plan extends Difference {
  stack: string;
  /** Why there is no plan. */
  error?: string;
  accounts: { id: string; vendor: string; tenant?: string; status: "read" | "failed"; error?: string }[];
  leavers: Leaver[];
  refused: Refusal[];
  unknown: Refusal[];
  losses?: Losses;
  notes: string[];
}

export function failedPlan(stack: string, error: string): Plan {
  return { stack, error, accounts: [], people: [], roles: [], leavers: [], refused: [], unknown: [], notes: [] };
}

export function hasFailed({ error, accounts }: Plan): boolean {
  return error !== undefined || accounts.some(({ status }) => status === "failed");
}

export function exitCodeOf(plan: Plan): 0 | 1 | 2 {
  return hasFailed(plan) ? 1 : plan.refused.length > 0 || plan.losses?.objection ? 2 : 0;
}

/** Such as `treasuredata.Policy "analysts"`. */
export function resourceIn(urn: string): string {
  const [, vendor, className, name] = /dynamic\/(\w+):(\w+)::(.*)$/s.exec(urn) ?? [];
  return name === undefined ? "The stack" : `${vendor}.${className} ${JSON.stringify(name)}`;
}

/** The plan in a few sentences, none of which holds a vendor's or a user's text. */
export function verdictOf(plan: Plan): string[] {
  const { error, accounts, refused, unknown, losses, people, roles } = plan;
  if (error !== undefined) return ["There is no plan."];
  const unread = accounts.filter(({ status }) => status === "failed").length;
  const isPartial = unread + unknown.length > 0;
  const summary =
    isPartial && people.length + roles.length === 0 ? "The effect of this change cannot be told." : headline(plan);
  return [
    summary,
    ...(unread > 0 ? [`INCOMPLETE: ${counted(unread, "account")} could not be read.`] : []),
    ...(unknown.length > 0
      ? [`INCOMPLETE: the effect of ${counted(new Set(unknown.map(({ urn }) => urn)).size, "step")} cannot be told.`]
      : []),
    ...(refused.length > 0
      ? [`STOP: ${counted(new Set(refused.map(({ urn }) => urn)).size, "step")} would be refused.`]
      : []),
    ...(losses?.objection ? [`STOP: ${losses.objection}`] : []),
  ];
}
