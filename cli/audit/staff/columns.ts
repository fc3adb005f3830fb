import { didYouMean, listing, quote } from "../../../provider/core";
import { addressCounts, indexOfLargest, isAddress } from "./address";
import { headerKey } from "./cells";
import { amount, excerpt, flag, StaffFileError } from "./messages";
import { overflows, type Table } from "./table";

// Headers, as `headerKey` spells them.
const SOMEONE_ELSE = /manager|supervisor|reportsto|approver|sponsor|emergency|assistant/;
const PRIVATE = /personal|private|home|recovery|secondary|alternat|other/;

function columnsCalled({ headers }: Table, name: string): number[] {
  const key = headerKey(name);
  return headers.flatMap((header, index) => (key !== "" && headerKey(header) === key ? index : []));
}

/** What a flag takes for this column: its header if that will do, else its number. */
export function columnArgument(table: Table, column: number): string {
  const header = table.headers[column] ?? "";
  const usable = header.length <= 60 && !header.includes("=") && columnsCalled(table, header).length === 1;
  return usable ? header : String(column + 1);
}

/** `column "Email"`, or `column 2`. */
export function columnLabel(table: Table, column: number): string {
  const header = table.headers[column];
  if (!header) return `column ${column + 1}`;
  return columnArgument(table, column) === header
    ? `column ${quote(header)}`
    : `column ${column + 1} (${excerpt(header)})`;
}

/** The column that a flag names, by header or by number. */
export function findColumn(table: Table, name: string, flagName: string): number {
  const [match, ...others] = columnsCalled(table, name);
  if (match !== undefined && others.length === 0) return match;
  if (match !== undefined) {
    const numbers = listing([match, ...others].map((column) => String(column + 1)));
    throw new StaffFileError(`has several columns called ${quote(name)}. Give ${flagName} a number: ${numbers}.`);
  }
  const number = /^\d+$/.test(name.trim()) ? Number(name) : 0;
  if (number >= 1 && number <= table.width) return number - 1;

  const headers = table.headers.filter(Boolean);
  const advice =
    headers.length > 0
      ? didYouMean(name, headers, `Its columns are ${listing(headers.map(excerpt))}.`)
      : `It has no header row, so give a number from 1 to ${table.width}.`;
  throw new StaffFileError(`has no column ${quote(name)} for ${flagName}. ${advice}`);
}

/** One address in a column of notes does not make it a column of addresses. A column that is nearly empty may be one. */
function addressColumns(table: Table): number[] {
  const aligned = table.rows.filter((row) => !overflows(row, table));
  const counts = addressCounts(aligned);
  const most = counts[indexOfLargest(counts)] ?? 0;
  if (most === 0) return [indexOfLargest(addressCounts(table.rows))];
  return counts.flatMap((count, column) => {
    if (count === 0) return [];
    if (count === most || (count > 1 && count * 10 >= most) || /mail/i.test(table.headers[column] ?? "")) return column;
    return count * 2 >= aligned.filter(({ cells }) => cells[column]).length ? column : [];
  });
}

function described(table: Table, columns: number[]): string {
  const shown = columns.slice(0, 10).map((column) => {
    const holders = table.rows.filter(({ cells }) => isAddress(cells[column]));
    return `${columnLabel(table, column)} (${amount(holders.length, "row")})`;
  });
  return shown.join(", ") + (columns.length > shown.length ? ` and ${columns.length - shown.length} more` : "");
}

export function addressColumn(table: Table, name: string | undefined): number {
  if (name !== undefined) {
    const column = findColumn(table, name, "--staff-column");
    if (table.rows.some(({ cells }) => isAddress(cells[column]))) return column;
    throw new StaffFileError(
      `has no address in ${columnLabel(table, column)}. Give --staff-column one that has: ` +
        `${described(table, addressColumns(table))}.`,
    );
  }
  const columns = addressColumns(table);
  const own = columns.filter((column) => !SOMEONE_ELSE.test(headerKey(table.headers[column] ?? "")));
  const likeliest = own.find((column) => !PRIVATE.test(headerKey(table.headers[column] ?? ""))) ?? own[0];
  if (likeliest === undefined) {
    throw new StaffFileError(
      `has addresses only in ${described(table, columns)}, which seem to be other people's.\n` +
        "Export it again with each person's own, or name the column with --staff-column if it is the right one.",
    );
  }
  if (columns.length === 1) return likeliest;
  throw new StaffFileError(
    `has addresses in several columns: ${described(table, columns)}.\n` +
      `Say which holds each person's own, such as ${flag("--staff-column", columnArgument(table, likeliest))}` +
      (table.headers.length === 0 ? ", or put one address on each line." : "."),
  );
}
