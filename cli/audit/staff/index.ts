// Reads the files of --staff. They are checked before the vendors are read, and matched with the vendors' users after.
import { listing, quote, RbacError } from "../../../provider/core";
import { counted } from "../../messages";
import { fileLabel, openTextFile } from "../../text-file";
import type { StaffFile } from "../report";
import { checkSomeHasColumn, columnLabel, columnName, findColumn } from "./columns";
import { hasPassed } from "./dates";
import { type Filter, parseFilter } from "./filters";
import { excerpt, shownValue, StaffFileError } from "./messages";
import { type Cell, type Column, FEW_VALUES, type Match, scan } from "./scan";
import { tableOf } from "./table";

const STAFF_FILE = "staff file";
/** Files up to this size are also read whole at the start, so that a bad row stops the audit before it begins. */
const QUICK_TO_READ = 5_000_000;

/** The values of --staff-column, --staff-where and --staff-until. */
export interface StaffOptions {
  columns?: string[];
  where?: string[];
  until?: string[];
}

/** A row of someone who has access. It counts as staff unless it has `excludedBy`, `leftOn` or `ambiguity`. */
export interface StaffRow {
  address: string;
  file: string;
  line: number;
  /** Such as `column "Status" is "Left"`. */
  excludedBy?: string;
  leftOn?: string;
  /** The error to give if it matters whether this row's end date has passed. */
  ambiguity?: string;
  /** Like `excludedBy`, for a cell that says that the person has left. */
  leaverCell?: string;
}

export interface Staff {
  /** `people` are the addresses that have access, in lower case. */
  match(people: ReadonlySet<string>): Promise<{ files: StaffFile[]; rows: StaffRow[]; warnings: string[] }>;
}

type Source = Awaited<ReturnType<typeof open>>;
type Scanned = Source & Awaited<ReturnType<typeof scan>>;

const about = (file: string, fault: string) => `${fileLabel(file, STAFF_FILE)} ${fault}`;

async function inFile<T>(file: string, work: () => Promise<T>): Promise<T> {
  return work().catch((error: unknown) => {
    throw error instanceof StaffFileError ? new RbacError(about(file, error.message)) : error;
  });
}

async function open(file: string, { columns = [], until = [] }: StaffOptions, filters: Filter[]) {
  const text = await openTextFile(file, STAFF_FILE);
  const table = await tableOf(text);
  const indexes = (names: string[]) => [...new Set(names.flatMap((name) => findColumn(table, name) ?? []))];
  const filtersOn = (column: number) => filters.filter(({ name }) => findColumn(table, name) === column);
  const where = new Map(indexes(filters.map(({ name }) => name)).map((column) => [column, filtersOn(column)]));
  const typed = {
    where: filters.filter(({ name }) => indexes([name]).length > 0).map(({ given }) => given),
    until: until.filter((name) => indexes([name]).length > 0),
  };
  return { file, text, table, named: indexes(columns), where, until: indexes(until), typed };
}

export async function openStaff(files: string[], options: StaffOptions = {}): Promise<Staff> {
  const filters = (options.where ?? []).map(parseFilter);
  const sources: Source[] = [];
  for (const file of files) sources.push(await inFile(file, () => open(file, options, filters)));
  const tables = sources.map(({ table }) => table);
  for (const name of options.columns ?? []) checkSomeHasColumn(tables, name, "--staff-column");
  for (const { name } of filters) checkSomeHasColumn(tables, name, "--staff-where");
  for (const name of options.until ?? []) checkSomeHasColumn(tables, name, "--staff-until");

  const scanAll = async (people: ReadonlySet<string>) => {
    const all: Scanned[] = [];
    for (const one of sources) all.push({ ...one, ...(await inFile(one.file, () => scan(one, people))) });
    const warnings = [
      ...filterWarnings(all, filters),
      ...all.flatMap((one) => one.warnings.map((warning) => about(one.file, warning))),
    ];
    return { all, warnings };
  };
  if (sources.every(({ text }) => text.size <= QUICK_TO_READ)) await scanAll(new Set());
  return {
    async match(people) {
      const { all, warnings } = await scanAll(people);
      for (const one of all) checkAddressColumns(one, people.size);
      const rows = all.flatMap((one) => one.matches.map((match) => rowOf(one, match)));
      return { files: all.map(evidenceOf), rows, warnings };
    },
  };
}

/** A filter whose value is in no row may be mistyped. It is an error if the filters keep nobody. */
function filterWarnings(all: Scanned[], filters: Filter[]): string[] {
  const unmatched = filters.flatMap((filter) => {
    const columns = all.flatMap((one) => one.columns.filter((_, at) => one.where.get(at)?.includes(filter)));
    if (columns.some(({ values }) => values.has(filter.value))) return [];
    const values = new Set(
      columns.flatMap((column) => [...column.values.values()].map(({ value }) => shownValue(value))),
    );
    const shown = [...values].slice(0, FEW_VALUES).join(", ") + (values.size > FEW_VALUES ? " and more" : "");
    return `No row of the staff list has the value in --staff-where ${quote(filter.given)}. That column has ${shown}.`;
  });
  const emptied = all.filter(({ keptRows, addressRows }) => keptRows === 0 && addressRows > 0);
  const warnings = [...emptied.map(({ file }) => about(file, "has no row that --staff-where keeps.")), ...unmatched];
  if (emptied.length === all.length) throw new RbacError([...warnings, "Change or remove a filter."].join("\n"));
  return warnings;
}

function checkAddressColumns({ file, table, named, columns, addressRows }: Scanned, users: number): void {
  // One address in a column of notes does not make it a column of addresses. A column that is nearly empty may be one.
  const most = columns.reduce((largest, { addresses }) => Math.max(largest, addresses), 1);
  const holdsAddresses = ({ addresses, filled }: Column) =>
    addresses === most || (addresses > 1 && addresses * 10 >= most) || (addresses > 0 && addresses * 2 >= filled);
  const choices = columns.flatMap((column, at) => {
    const matches = `matches ${column.people.size.toLocaleString("en")} of the vendors' ${counted(users, "user")}`;
    const size = counted(column.addresses, "row");
    return holdsAddresses(column) ? `\n  ${columnLabel(table, at)} ${matches}, and has an address in ${size}` : [];
  });
  if (named.length > 0 ? addressRows > 0 : choices.length === 1) return;
  const fault =
    named.length > 0
      ? `has no address in ${listing(named.map((at) => columnLabel(table, at)))}. These columns have addresses:`
      : "has addresses in several columns:";
  throw new RbacError(
    about(file, `${fault}${choices.slice(0, 20).join("")}\n`) +
      "Name the column of each person's own address with --staff-column. Repeat the flag to add a column of aliases." +
      (table.headers.length === 0 ? "\nIf the file is a list, put one address on each line." : ""),
  );
}

function rowOf({ file, table, columns }: Scanned, { address, line, excludedBy, leaverCell, ends }: Match): StaffRow {
  const described = (cell?: Cell) => cell && `${columnLabel(table, cell.column)} is ${shownValue(cell.value)}`;
  const row: StaffRow = { address, file, line, excludedBy: described(excludedBy), leaverCell: described(leaverCell) };
  for (const { column, value } of ends) {
    const dates = columns[column]?.dates.meanings(value) ?? [];
    const past = dates.filter(hasPassed);
    if (past.length === dates.length) return { ...row, ambiguity: undefined, leftOn: past.join(" or ") };
    if (past.length === 0) continue;
    row.ambiguity = about(
      file,
      `has ${excerpt(value)} in ${columnLabel(table, column)} on line ${line}, which may mean ${dates.join(" or ")}. ` +
        `The other rows do not show the order of day and month, so it is unknown whether ${address} has left.\n` +
        "Write the date as year-month-day, such as 2027-03-31.",
    );
  }
  return row;
}

function evidenceOf({ file, text, table, used, columns, rows, typed }: Scanned): StaffFile {
  const isFiltered = typed.where.length + typed.until.length > 0;
  const fewValues = columns.flatMap(({ values, filled, addresses }, at) => {
    if (isFiltered || values.size > FEW_VALUES || filled === 0 || addresses * 2 >= filled) return [];
    const counts = [...values.values()].map(({ value, people }) => ({ value, people: people.size }));
    return { column: columnName(table, at), values: counts.sort((a, b) => b.people - a.people) };
  });
  const addressColumns = used.map((at) => columnName(table, at));
  return { name: file, sha256: text.sha256, rows, columns: addressColumns, ...typed, fewValues };
}
