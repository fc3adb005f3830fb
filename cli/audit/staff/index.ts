import { fileLabel, readTextFile } from "../../text-file";
import { addressIn } from "./address";
import { addressColumn, columnLabel } from "./columns";
import { type Condition, parseCondition, select } from "./filters";
import { checkNoLeaversSection, leaverWarnings } from "./leavers";
import { amount, figure, rowsAt, StaffFileError } from "./messages";
import { checkAligned, checkOneTable, rowWarnings } from "./row-checks";
import { type Table, tableOf } from "./table";

const WHAT = "staff file";

export interface StaffOptions {
  /** `--staff-column`: a header, or a number from 1. */
  column?: string;
  /** Each `--staff-where COLUMN=VALUE`. */
  where?: readonly string[];
}

export interface Staff {
  /** In lower case. Never empty. */
  addresses: Set<string>;
  summary: string;
  warnings: string[];
}

export async function readStaff(file: string, { column, where = [] }: StaffOptions = {}): Promise<Staff> {
  const conditions = where.map(parseCondition);
  const text = await readTextFile(file, WHAT);
  const about = (fault: string) => `${fileLabel(file, WHAT)} ${fault}`;
  try {
    const { addresses, source, faults } = staffIn(tableOf(text), column, conditions);
    const summary = `Read ${amount(addresses.size, "address", "addresses")} from ${file === "-" ? "stdin" : file}, ${source}.`;
    return { addresses, summary, warnings: faults.map(about) };
  } catch (error) {
    throw error instanceof StaffFileError ? new StaffFileError(about(error.message)) : error;
  }
}

function staffIn(table: Table, columnName: string | undefined, conditions: Condition[]) {
  const column = addressColumn(table, columnName);
  const label = columnLabel(table, column);
  checkOneTable(table, column);
  checkAligned(table, column);
  const selection = select(table, conditions);
  const { rows } = selection;
  checkNoLeaversSection(table, column, selection);

  const addresses = new Set(rows.flatMap(({ cells }) => addressIn(cells[column] ?? "") ?? []));
  if (addresses.size === 0)
    throw new StaffFileError(`has no address in ${label} on the ${rowsAt(rows)} that --staff-where keeps. Change it.`);

  const faults = [
    ...leaverWarnings(table, column, selection),
    ...selection.warnings,
    ...rowWarnings(table, column, selection, addresses),
  ];
  const share = conditions.length > 0 ? `, in ${figure(rows.length)} of ${amount(table.rows.length, "row")}` : "";
  return { addresses, source: label + share, faults };
}
