// Takes credentials, and whatever the stack's state holds as a secret, out of the text of a plan.
import { mapValues } from "../../provider/core";
import type { Change } from "../access/difference";
import type { Plan } from "./result";

/** Secret grants are left out before this. A search for their words would blank out the same words in plain grants. */
const GRANTS = [
  "gains",
  "grants",
  "loses",
  "powerful",
  "undeclared",
  "labels",
  "endDates",
  "status",
  "change",
  "account",
  "urn",
];

/** A role's name in the text of an escalation: `role: Team`, or `Team: until 2027-03-31 → no end`. */
const ROLE_IN_TEXT = /(?<=^role: ).*|^.*(?=: (?:no end|until \S+) → )/s;

/** Cleans the names of roles in the lists that also have grants or dates. */
function withCleanRoles(lists: Partial<Change>, clean: (text: string) => string): Partial<Change> {
  const { powerful, endDates, undeclared, loses = [] } = lists;
  return {
    ...lists,
    ...(powerful && { powerful: powerful.map((one) => ({ ...one, text: one.text.replace(ROLE_IN_TEXT, clean) })) }),
    ...(endDates && { endDates: endDates.map((one) => ({ ...one, role: clean(one.role) })) }),
    ...(undeclared && { undeclared: undeclared.map((text) => (loses.includes(text) ? text : clean(text))) }),
  };
}

/** Thousands of people share their changes, and those stay shared. */
export function cleaned(plan: Plan, clean: (text: string) => string): Plan {
  const done = new Map<unknown, unknown>();
  const visit = (value: unknown, key?: string | number): unknown => {
    if (GRANTS.includes(String(key))) return value;
    if (typeof value === "string") return clean(value);
    if (typeof value !== "object" || value === null) return value;
    if (!done.has(value))
      done.set(value, Array.isArray(value) ? value.map(visit) : mapValues(withCleanRoles(value, clean), visit));
    return done.get(value);
  };
  return visit(plan) as Plan;
}
