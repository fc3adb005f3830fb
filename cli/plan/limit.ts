// How many people may lose a role in one change.
import { InvalidArgumentError } from "commander";
import { counted } from "../messages";

export type Limit = { people: number } | { percent: number };

const DEFAULT_PERCENT = 25;
/** A share alone would stop every removal in a small team. */
const ALWAYS_ALLOWED = 5;

export function parseLimit(text: string): Limit {
  if (/^\d+$/.test(text)) return { people: Number(text) };
  const percent = Number(/^(\d+(?:\.\d+)?)%$/.exec(text)?.[1]);
  if (percent <= 100) return { percent };
  throw new InvalidArgumentError("Give a number of people, such as 40, or a share up to 100%, such as 50%.");
}

export interface Losses {
  losing: number;
  /** Those who hold a role in the accounts that were read. */
  holders: number;
  allowed: number;
  /** Why the change may not go ahead, if it may not. */
  objection?: string;
}

/** `untold` counts the steps that may remove access and whose effect cannot be told. */
export function judgeLosses(losing: number, holders: number, untold: number, limit?: Limit): Losses {
  const share = (percent: number) => Math.floor((holders * percent) / 100);
  const allowed = !limit
    ? Math.max(ALWAYS_ALLOWED, share(DEFAULT_PERCENT))
    : "people" in limit
      ? limit.people
      : share(limit.percent);
  const losses = { losing, holders, allowed };
  if (limit && "percent" in limit && limit.percent === 100) return losses;
  if (untold > 0) {
    const objection = `${counted(untold, "step")} that may remove access cannot be told, so the limit on losses cannot be checked. If that is intended, add --max-losing 100%.`;
    return { ...losses, objection };
  }
  if (losing <= allowed) return losses;
  const objection = `${counted(losing, "person", "people")} of ${holders.toLocaleString("en")} would lose a role, and the limit is ${allowed.toLocaleString("en")}. If that is intended, add --max-losing ${losing}.`;
  return { ...losses, objection };
}
