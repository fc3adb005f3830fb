import { quote, RbacError } from "../../../provider/core";
import { tidy, valueKey } from "./cells";

export interface Filter {
  /** As the user typed it. */
  given: string;
  name: string;
  /** As `valueKey` spells it. */
  value: string;
  excludes: boolean;
}

export function parseFilter(given: string): Filter {
  const [, name = "", sign, value = ""] = /^([^=]*?)(!?=)(.*)$/s.exec(given) ?? [];
  if (/[^\s!<>]\s*$/.test(name)) return { given, name, value: valueKey(tidy(value)), excludes: sign === "!=" };
  throw new RbacError(`--staff-where cannot be ${quote(given)}. Give COLUMN=VALUE or COLUMN!=VALUE.`);
}

/** A cell passes its column's filters if it has one of the `=` values, and none of the `!=` values. */
export function passes(filters: Filter[], cell = ""): boolean {
  const key = valueKey(cell);
  const matching = filters.filter(({ value }) => value === key);
  const excludes = (filter: Filter) => filter.excludes;
  return matching.length > 0 ? !matching.some(excludes) : filters.every(excludes);
}
