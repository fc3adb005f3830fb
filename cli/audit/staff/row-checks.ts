import { addressCounts, addressIn, isAddress } from "./address";
import { columnLabel } from "./columns";
import type { Selection } from "./filters";
import { isMarkedAsLeaver } from "./leavers";
import { rowsAt, StaffFileError } from "./messages";
import type { Row } from "./rows";
import { overflows, type Table } from "./table";

/** A comma that is not quoted moves the cells after it, so that a manager passes for staff or a name for a status. */
export function checkAligned(table: Table, column: number): void {
  const { rows, usualWidth } = table;
  const usual = addressCounts(rows.filter(({ cells }) => cells.length === usualWidth));
  const hasMovedAddress = ({ cells }: Row) =>
    cells.length !== usualWidth &&
    cells.some((cell, at) => (cells.length > usualWidth ? at > column : at < column) && !usual[at] && isAddress(cell));
  const shifted = rows.filter((row) => (overflows(row, table) && row.cells.some(isAddress)) || hasMovedAddress(row));
  if (shifted.length === 0) return;
  throw new StaffFileError(
    `has ${rowsAt(shifted)} with too many or too few cells, so its columns cannot be told apart there.\n` +
      "Put quotes around a cell that holds a comma or semicolon, and give each column a header and a cell in each row.",
  );
}

/** Two exports in one file may have their columns in different orders. */
export function checkOneTable({ headers, rows }: Table, column: number): void {
  const header = headers[column];
  const second = rows.find(({ cells }) => header && cells.includes(header) && !cells.some(isAddress));
  if (!second) return;
  throw new StaffFileError(
    `has a second header on line ${second.line}, which differs from the first. Keep one table in the file.`,
  );
}

/** The rows that may not have been taken as they were meant. */
export function rowWarnings(table: Table, column: number, selection: Selection, staff: Set<string>): string[] {
  const { rows, columns } = selection;
  const addressOf = ({ cells }: Row) => addressIn(cells[column] ?? "") ?? "";
  const kept = new Set(rows);
  const faults: [Row[], string][] = [
    [
      rows.filter((row) => !addressOf(row)),
      `with no usable address in ${columnLabel(table, column)}. Nobody there counts as staff: give each one address.`,
    ],
    [
      table.titles.filter(addressOf),
      "with an address above the header. Nobody there counts as staff: move any staff below it.",
    ],
    [
      table.rows.filter((row) => !kept.has(row) && staff.has(addressOf(row))),
      "that --staff-where leaves out, with an address that another row keeps. It counts as staff.",
    ],
    [
      table.rows.filter((row) => columns.some((filtered) => filtered >= row.cells.length) && addressOf(row)),
      "with too few cells, which --staff-where takes for empty. Check that none is missing.",
    ],
    [
      rows.filter((row) => isMarkedAsLeaver(row) && addressOf(row)),
      "commented out or marked as a leaver, whose address still counts as staff. Remove anyone who has left.",
    ],
    [
      rows.filter((row) => /[^ -~]/.test(addressOf(row))),
      "with an address that is not plain ASCII. If it looks wrong, retype it or save the file in UTF-8.",
    ],
  ];
  return faults.flatMap(([some, fault]) => (some.length > 0 ? `has ${rowsAt(some)} ${fault}` : []));
}
