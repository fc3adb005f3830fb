// What every format says about the staff list.
import { quote } from "../../../provider/core";
import { counted } from "../../messages";
import type { Access, Report, StaffFile, Unchecked } from "../report";
import { shownValue } from "../staff/messages";

export const fileName = (file: string): string => (file === "-" ? "stdin" : file);

const columnsOf = ({ columns }: StaffFile) =>
  columns.map((name) => (/^\d+$/.test(name) ? name : quote(name))).join(", ");

/** Such as `3 rows from staff.csv, column "Email"`. */
export function sourceOf(file: StaffFile): string {
  const noun = file.columns.length > 1 ? "columns" : "column";
  return `${counted(file.rows, "row")} from ${fileName(file.name)}, ${noun} ${columnsOf(file)}`;
}

function filtersOf({ where, until }: StaffFile): string[] {
  const typed = (flag: string) => (value: string) => `${flag} ${/[\s"]/.test(value) ? `"${value}"` : value}`;
  return [...where.map(typed("--staff-where")), ...until.map(typed("--staff-until"))];
}

/** What an auditor needs to repeat the check, as pairs of label and value. */
export function evidenceOf(file: StaffFile): [string, string][] {
  return [
    ["File", fileName(file.name)],
    ["SHA-256", file.sha256],
    ["Rows", file.rows.toLocaleString("en")],
    ["Address columns", columnsOf(file)],
    ["Filters", filtersOf(file).join(" ") || "none"],
  ];
}

export function evidenceLine(file: StaffFile): string {
  return evidenceOf(file)
    .map(([label, value]) => `${label}: ${value}`)
    .join("; ");
}

function unfilteredNote(file: StaffFile): string[] {
  if (filtersOf(file).length > 0) return [];
  const rows = file.rows === 1 ? "its 1 row counts" : `all ${counted(file.rows, "row")} count`;
  return [`No filter applies to ${fileName(file.name)}, so ${rows} as staff.`];
}

/** For a file without a filter: what it holds, so that the user can choose one. */
export function contentsOf(file: StaffFile): string[] {
  if (file.fewValues.length === 0) return unfilteredNote(file);
  return [
    ...unfilteredNote(file),
    "These columns have only a few values. The numbers count the people who have access.",
    ...file.fewValues.map(({ column, values }) => {
      const counts = values.map(({ value, people }) => `${shownValue(value)} (${people.toLocaleString("en")})`);
      return `  ${/^\d+$/.test(column) ? `Column ${column}` : column}: ${counts.join(", ")}`;
    }),
    'To leave rows out, add --staff-where "COLUMN=VALUE", --staff-where "COLUMN!=VALUE" or --staff-until "DATE COLUMN".',
  ];
}

/** The files that account for this person, such as `staff.csv, line 4`. Empty if none does. */
export function placesOf({ onStaffList = [] }: Pick<Access, "onStaffList">): string {
  return onStaffList.map(({ file, line }) => `${fileName(file)}, line ${line}`).join("; ");
}

export function uncheckedNote({ subject, reason }: Unchecked): string {
  return subject === undefined ? reason : `${subject}: ${reason}`;
}

export function uncheckedVerdict({ staff }: Report): string[] {
  const unchecked = staff?.unchecked ?? [];
  const places = [...new Set(unchecked.map(({ account }) => account))].map((place) => {
    const there = unchecked.filter(({ account }) => account === place);
    const isCounted = there.every(({ subject }) => subject !== undefined);
    return `${isCounted ? counted(there.length, "person", "people") : "an unknown number of people"} in ${place}`;
  });
  return places.length > 0 ? [`NOT EVERYONE COULD BE CHECKED against the staff list: ${places.join(", ")}.`] : [];
}

export function staffVerdict({ staff, findings, accounts }: Report): string[] {
  if (!staff || accounts.every(({ status }) => status === "failed")) return [];
  const [missing, marked] = ["not-on-staff", "marked-as-leaver"].map(
    (wanted) => new Set(findings.flatMap(({ kind, who }) => (kind === wanted ? [who] : []))).size,
  );
  const people = (count: number) => counted(count, "person is", "people are");
  return [
    ...(missing ? [`${people(missing)} not on the staff list.`] : []),
    ...(marked ? [`${people(marked)} marked in the staff list as having left.`] : []),
    ...(missing || marked ? [] : ["Everyone who was checked is on the staff list."]),
    ...staff.files.flatMap(unfilteredNote),
  ];
}
