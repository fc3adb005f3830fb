// Takes credentials, and whatever the stack's state holds as a secret, out of the text of a plan.
import { mapValues } from "../../provider/core";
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

/** Thousands of people share their changes, and those stay shared. */
export function cleaned(plan: Plan, clean: (text: string) => string): Plan {
  const done = new Map<unknown, unknown>();
  const visit = (value: unknown, key?: string | number): unknown => {
    if (GRANTS.includes(String(key))) return value;
    if (typeof value === "string") return clean(value);
    if (typeof value !== "object" || value === null) return value;
    if (!done.has(value)) done.set(value, Array.isArray(value) ? value.map(visit) : mapValues({ ...value }, visit));
    return done.get(value);
  };
  return visit(plan) as Plan;
}
