import { didYouMean, listing, quote, RbacError } from "../../../provider/core";
import { headerKey } from "./cells";
import { excerpt, StaffFileError } from "./messages";
import type { Table } from "./table";

function columnsCalled({ headers }: Table, name: string): number[] {
  const key = headerKey(name);
  return headers.flatMap((header, index) => (key !== "" && headerKey(header) === key ? index : []));
}

/** What a flag takes for this column: its header if that will do, else its number. */
export function columnName(table: Table, column: number): string {
  const header = table.headers[column] ?? "";
  const usable = header.length <= 60 && !header.includes("=") && columnsCalled(table, header).length === 1;
  return usable ? header : String(column + 1);
}

/** `column "Email"`, or `column 2`. */
export function columnLabel(table: Table, column: number): string {
  const header = table.headers[column];
  if (!header) return `column ${column + 1}`;
  return columnName(table, column) === header ? `column ${quote(header)}` : `column ${column + 1} (${excerpt(header)})`;
}

/** The column that a flag names, by header or by number, if the table has it. */
export function findColumn(table: Table, name: string): number | undefined {
  const matches = columnsCalled(table, name);
  if (matches.length > 1) {
    const numbers = listing(matches.map((column) => String(column + 1)));
    throw new StaffFileError(`has several columns called ${quote(name)}. Give its number instead: ${numbers}.`);
  }
  const number = /^\d+$/.test(name.trim()) ? Number(name) : 0;
  return matches[0] ?? (number >= 1 && number <= table.width ? number - 1 : undefined);
}

export function checkSomeHasColumn(tables: Table[], name: string, flag: string): void {
  if (tables.some((table) => findColumn(table, name) !== undefined)) return;
  const headers = [...new Set(tables.flatMap((table) => table.headers))].filter(Boolean);
  const advice =
    headers.length > 0
      ? didYouMean(name, headers, `The columns are ${listing(headers.map(excerpt))}.`)
      : `There is no header row, so give a number from 1 to ${Math.max(...tables.map(({ width }) => width))}.`;
  throw new RbacError(`The staff list has no column ${quote(name)} for ${flag}. ${advice}`);
}
