import { quote, RbacError } from "../../../provider/core";
import { tidy, valueKey } from "./cells";
import { columnLabel, findColumn } from "./columns";
import { StaffFileError, tally, valuesOf } from "./messages";
import type { Row } from "./rows";
import type { Table } from "./table";

export interface Condition {
  name: string;
  value: string;
}

export interface Selection {
  rows: Row[];
  /** The columns that were filtered on. */
  columns: number[];
  warnings: string[];
}

export function parseCondition(text: string): Condition {
  const at = text.indexOf("=");
  const name = text.slice(0, Math.max(at, 0)).trim();
  // Taking `Status!` for a misspelt `Status` would lead to the opposite of what was meant.
  if (name !== "" && !/[!<>]$/.test(name)) return { name, value: tidy(text.slice(at + 1)) };
  throw new RbacError(
    `--staff-where cannot be ${quote(text)}. Give COLUMN=VALUE for the rows to keep, such as Status=Active.`,
  );
}

/** A row is kept if each of the columns has one of the values given for it. */
export function select(table: Table, conditions: Condition[]): Selection {
  const wanted = new Map<number, string[]>();
  for (const { name, value } of conditions) {
    const column = findColumn(table, name, "--staff-where");
    wanted.set(column, [...(wanted.get(column) ?? []), value]);
  }

  const warnings: string[] = [];
  let rows = table.rows;
  for (const [column, values] of wanted) {
    const present = tally(table.rows, column);
    const absent = values.filter((value) => !present.some((known) => valueKey(known.value) === valueKey(value)));
    const noRow = (missing: string[]) =>
      `has no row where ${columnLabel(table, column)} is ` +
      missing.map((value) => (value ? quote(value) : "empty")).join(" or ");
    const fix = `Give --staff-where one of its values: ${valuesOf(present)}.`;
    if (absent.length === values.length) throw new StaffFileError(`${noRow(absent)}.\n${fix}`);
    if (absent.length > 0) warnings.push(`${noRow(absent)}. Its values are ${valuesOf(present)}.`);

    const keys = new Set(values.map(valueKey));
    const kept = rows.filter(({ cells }) => keys.has(valueKey(cells[column] ?? "")));
    if (kept.length === 0) {
      throw new StaffFileError(
        `${noRow(values)} among those that the earlier --staff-where keeps.\n` +
          `Their values are ${valuesOf(tally(rows, column))}. Drop or change one of the filters.`,
      );
    }
    rows = kept;
  }
  return { rows, columns: [...wanted.keys()], warnings };
}
