// One pass over one staff file. It keeps only counts, and the rows of people who have access.
import { listing } from "../../../provider/core";
import { counted } from "../../messages";
import { addressesIn, aliasesIn } from "./address";
import { filledIn, valueKey } from "./cells";
import { columnLabel } from "./columns";
import { DateColumn, hasPassed, readingsOf } from "./dates";
import { type Filter, passes } from "./filters";
import { excerpt, StaffFileError } from "./messages";
import type { Table } from "./table";

/** A column with more distinct values than this is not listed. */
export const FEW_VALUES = 15;
const LEAVER_WORDS =
  "terminated|termed|deactivated|suspended|inactive|not active|disabled|deprovisioned|offboarded|archived|deleted|" +
  "resigned|retired|dismissed|departed|deceased|left|leavers?|former|ex-employees?|alumni";
/** The whole cell, or the end of a name such as `Analyst (Terminated)`. */
const LEAVER_CELL = new RegExp(`^(?:${LEAVER_WORDS})$|\\((?:${LEAVER_WORDS})\\)$`);
const LEAVER_HEADING = new RegExp(`\\b(?:${LEAVER_WORDS})\\b`, "i");

/** The flags as they apply to one file, with columns by index. */
export interface Selection {
  table: Table;
  /** Empty if --staff-column names none of this file's. */
  named: number[];
  where: Map<number, Filter[]>;
  until: number[];
}

export interface Cell {
  column: number;
  value: string;
}

/** A row of someone who has access. */
export interface Match {
  address: string;
  line: number;
  /** The cell for which --staff-where leaves the row out. */
  excludedBy?: Cell;
  leaverCell?: Cell;
  ends: Cell[];
}

/** People by their number. It takes one bit for each, because a wide export needs thousands of these sets. */
class PersonSet {
  size = 0;
  private readonly bits: Uint8Array;

  constructor(capacity: number) {
    this.bits = new Uint8Array(Math.ceil(capacity / 8));
  }

  add(person: number): void {
    const [at, bit] = [person >> 3, 1 << (person & 7)];
    const byte = this.bits[at] ?? 0;
    if ((byte & bit) === 0) this.size++;
    this.bits[at] = byte | bit;
  }
}

export interface Column {
  filled: number;
  /** How many cells hold an address, and which of those have access. */
  addresses: number;
  people: Set<string>;
  /** By `valueKey`. It stops growing at one more than `FEW_VALUES`, except for values that a filter names. */
  values: Map<string, { value: string; people: PersonSet }>;
  dates: DateColumn;
}

export async function scan({ table, named, where, until }: Selection, people: ReadonlySet<string>) {
  const columns = Array.from({ length: table.width }, (): Column => {
    return { filled: 0, addresses: 0, people: new Set(), values: new Map(), dates: new DateColumn() };
  });
  const numbers = new Map([...people].map((address, at) => [address, at]));
  const used = named.length > 0 ? named : [table.column];
  const addressesOf = (cells: string[]) =>
    used.flatMap((at) => (named.length > 0 ? aliasesIn : addressesIn)(cells[at]));
  const filtered = [...where.keys(), ...until];
  const matches = new Map<string, Match>();
  const faults = new Map<string, { count: number; lines: string[] }>();
  const warn = (line: number, fault: string) => {
    const { count, lines } = faults.get(fault) ?? { count: 0, lines: [] };
    faults.set(fault, { count: count + 1, lines: count < 5 ? [...lines, String(line)] : lines });
  };
  for (const { line, cells } of table.titles)
    if (addressesOf(cells).length > 0) warn(line, "with an address above the header. It does not count as staff.");

  let [rows, keptRows, addressRows] = [0, 0, 0];
  // A heading on the first line looks like the header of a single column.
  const isUnderHeading = LEAVER_CELL.test(valueKey(table.headers.join("")));
  let heading = isUnderHeading ? leaversHeading(table.headerLine, table.headers) : undefined;
  let followsPerson = false;
  for await (const { line, cells } of table.rows()) {
    const addresses = addressesOf(cells);
    const known = addresses.filter((address) => people.has(address));
    const cellAt = (column: number): Cell => ({ column, value: cells[column] ?? "" });
    const [excludedAt] = [...where].find(([column, filters]) => !passes(filters, cells[column])) ?? [];
    const isKept = excludedAt === undefined;
    const owner = numbers.get(known[0] ?? "");
    columns.forEach((column, at) => tally(column, cells[at] ?? "", people, owner, where.get(at)));
    const unreadable = until.filter((at) => !columns[at]?.dates.add(cells[at])).map(cellAt)[0];
    rows++;
    if (addresses.length === 0) {
      if (isKept) warn(line, "with no usable address. Nobody there counts as staff.");
      if (followsPerson || !heading) heading = leaversHeading(line, cells);
      followsPerson = false;
      continue;
    }
    addressRows++;
    if (isKept) keptRows++;
    if (isKept && heading) throw new StaffFileError(heading);
    followsPerson = true;
    if (isKept && unreadable) {
      throw new StaffFileError(
        `has ${excerpt(unreadable.value)} in ${columnLabel(table, unreadable.column)} on line ${line}, which cannot be ` +
          "read as a date. Write it as year-month-day, such as 2027-03-31, or leave the cell empty.",
      );
    }
    if (filtered.some((at) => at >= cells.length)) warn(line, "with too few cells. The missing ones count as empty.");
    if (filtered.length > 0 && cells.length > table.mostCells)
      warn(
        line,
        "with too many cells, so a filter may read the wrong one. Put quotes around a cell that holds a comma.",
      );
    if (isKept && /^(?:#(?!\d)|\/\/)/.test(cells[0] ?? "")) warn(line, "commented out, but still counted as staff.");
    if (isKept && /[^ -~]/.test(addresses.join()))
      warn(line, "with an address that is not plain ASCII. If it looks wrong, save the file in UTF-8.");

    for (const address of known) {
      // Someone who names the value in a filter has decided that it means staff.
      const isAccepted = (at: number, key: string) => where.get(at)?.some(({ value }) => value === key);
      const leaverAt = cells.map(valueKey).findIndex((key, at) => LEAVER_CELL.test(key) && !isAccepted(at, key));
      const facts = isKept
        ? { address, leaverCell: leaverAt < 0 ? undefined : cellAt(leaverAt), ends: until.map(cellAt) }
        : { address, excludedBy: cellAt(excludedAt), ends: [] };
      remember(matches, { ...facts, line });
    }
  }
  const warnings = [...faults].map(([fault, { count, lines }]) => {
    const places = `${count === 1 ? "line" : "lines"} ${listing(lines)}${count > lines.length ? " and more" : ""}`;
    return `has ${counted(count, "row")} (${places}) ${fault}`;
  });
  return { used, columns, rows, keptRows, addressRows, matches: [...matches.values()], warnings };
}

/** An export of job history has many rows for each person. Of those that lead to the same result, one is enough. */
function remember(matches: Map<string, Match>, match: Match): void {
  const { address, excludedBy, leaverCell, ends } = match;
  const datesOf = ({ value }: Cell) => [...readingsOf(value).values()];
  const lastDay = (one: Match) => one.ends.flatMap(datesOf).filter(hasPassed).sort().at(-1) ?? "";
  const key = JSON.stringify([address, !excludedBy, !leaverCell, ends.map((cell) => datesOf(cell).map(hasPassed))]);
  const earlier = matches.get(key);
  if (!earlier || lastDay(match) > lastDay(earlier)) matches.set(key, match);
}

function tally(
  column: Column,
  cell: string,
  people: ReadonlySet<string>,
  owner?: number,
  filters: Filter[] = [],
): void {
  if (cell !== "") column.filled++;
  const addresses = cell.includes("@") ? addressesIn(cell) : [];
  if (addresses.length > 0) column.addresses++;
  for (const address of addresses) if (people.has(address)) column.people.add(address);
  const isFull = column.values.size > FEW_VALUES;
  if (isFull && filters.length === 0) return;
  const key = valueKey(cell);
  if (!column.values.has(key) && (!isFull || filters.some(({ value }) => value === key)))
    column.values.set(key, { value: cell, people: new PersonSet(people.size) });
  if (owner !== undefined) column.values.get(key)?.people.add(owner);
}

/** A grouped report, or a list kept by hand, puts its leavers under a heading, which no filter can see. */
function leaversHeading(line: number, cells: string[]): string | undefined {
  const text = cells.filter(Boolean).join(" ");
  const isHeading = (filledIn(cells) === 1 || /^status:? /i.test(text)) && !text.includes("@");
  if (!isHeading || !LEAVER_HEADING.test(text)) return undefined;
  return (
    `has the heading ${excerpt(text)} on line ${line}, and the people below it would count as staff.\n` +
    "Remove the leavers with their heading, or export the status as a column and use --staff-where."
  );
}
