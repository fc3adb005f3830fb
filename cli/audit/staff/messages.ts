import { listing, quote, RbacError } from "../../../provider/core";
import { valueKey } from "./cells";
import type { Row } from "./rows";

/** Its message goes on from the file's name: "has no address." */
export class StaffFileError extends RbacError {}

export const figure = (count: number): string => count.toLocaleString("en-US");

export function amount(count: number, one: string, many = `${one}s`): string {
  return `${figure(count)} ${count === 1 ? one : many}`;
}

export function excerpt(text: string): string {
  return quote(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}

/** `3 rows (lines 4, 9, 12)`. */
export function rowsAt(rows: Row[]): string {
  const lines = rows.map(({ line }) => String(line));
  return `${amount(rows.length, "row")} (${rows.length === 1 ? "line" : "lines"} ${listing(lines, 5)})`;
}

export interface Tally {
  value: string;
  count: number;
}

/** A column's values, the commonest first. */
export function tally(rows: Row[], column: number): Tally[] {
  const tallies = new Map<string, Tally>();
  for (const { cells } of rows) {
    const value = cells[column] ?? "";
    const key = valueKey(value);
    const known = tallies.get(key);
    if (known) known.count++;
    else tallies.set(key, { value, count: 1 });
  }
  return [...tallies.values()].sort((a, b) => b.count - a.count);
}

export function valuesOf(tallies: Tally[]): string {
  const shown = tallies.slice(0, 8).map(({ value, count }) => `${value ? excerpt(value) : "empty"} (${figure(count)})`);
  return shown.join(", ") + (tallies.length > shown.length ? ` and ${figure(tallies.length - shown.length)} more` : "");
}

/** A flag as it can be pasted into a shell. */
export function flag(name: string, value: string): string {
  if (/^[\p{L}\p{N}_.=-]+$/u.test(value)) return `${name} ${value}`;
  return /["$`\\!]/.test(value) ? `${name} '${value.replaceAll("'", "'\\''")}'` : `${name} "${value}"`;
}
