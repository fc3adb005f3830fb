import { listedIn, listedNames } from "../../provider/core";
import { holdingsByWho, type PersonChange } from "../access/difference";
import { type AccountAccess, isAddress } from "../access/model";
import type { Leaver } from "../access/wording";
import { isUser, type PlanStep } from "./steps";

/** Whom a step's resource gives a role to, before it and after it. `whoIs` names a subject that is an id. */
function recipientsOf(step: PlanStep, whoIs: (step: PlanStep, subject: string) => string | undefined) {
  const { type, op, state, props } = step;
  const ids = new Map(state?.listed?.map(({ name, id }) => [name, id]));
  const named = (subjects: string[]) =>
    subjects.map((one) => whoIs(step, ids.get(one) ?? one) ?? one.replace(/^user:/, ""));
  if (type.shape === "binding") {
    const after =
      op === "delete" ? [] : (listedIn(type, { subjects: type.fields.subjects?.load(props.subjects) }) ?? []);
    return { before: named(state ? listedNames(type, state) : []), after: named(after) };
  }
  const hasRoles = (spec: Record<string, unknown> = {}) =>
    Object.entries(type.fields).some(([name, { refersTo }]) => refersTo && Object.keys(spec[name] ?? {}).length > 0);
  const self = isUser(type) ? [String(props[type.nameField ?? ""]).toLowerCase()] : [];
  return {
    before: hasRoles(state?.spec) || op === "delete" ? self : [],
    after: hasRoles(props) && op !== "delete" ? self : [],
  };
}

/** The addresses of those who lose a role, and to whom the stack gave one and will give none. */
export function leaversAmong(
  people: PersonChange[],
  steps: PlanStep[],
  whoIs: (step: PlanStep, subject: string) => string | undefined,
): string[] {
  const losing = people.filter(({ who, changes }) => isAddress(who) && changes.some((one) => one.rolesLost.length > 0));
  if (losing.length === 0) return [];
  const recipients = steps.map((step) => recipientsOf(step, whoIs));
  const [had, has] = (["before", "after"] as const).map((when) => new Set(recipients.flatMap((one) => one[when])));
  return losing.map(({ who }) => who).filter((who) => had?.has(who) && !has?.has(who));
}

export function withHoldings(leavers: string[], accounts: AccountAccess[]): Leaver[] {
  const holdings = accounts.map((access) => ({ access, byWho: holdingsByWho(access) }));
  return leavers.map((who) => ({
    who,
    stillHolds: holdings.flatMap(({ access: { account, roles, tellsHolders }, byWho }) => {
      const holding = byWho.get(who);
      if (holding && !tellsHolders) return { account, holds: ["an account; role unknown"] };
      const holds = [...(holding?.roleIds.map((id) => roles.get(id)?.name ?? id) ?? []), ...(holding?.flags ?? [])];
      return holds.length > 0 ? { account, holds } : [];
    }),
  }));
}
