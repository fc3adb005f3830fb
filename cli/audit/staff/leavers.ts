import { isAddress } from "./address";
import { filledIn, headerKey, valueKey } from "./cells";
import { columnArgument, columnLabel } from "./columns";
import type { Selection } from "./filters";
import { excerpt, flag, StaffFileError, type Tally, tally, valuesOf } from "./messages";
import type { Row } from "./rows";
import type { Table } from "./table";

// Headers, as `headerKey` spells them.
const STATUS = /status|statut|^estado$|(?:account|user|employment|lifecycle)state/;
const OTHER_STATUS = /marital|civil|visa|tax|flsa|veteran|disability|citizen|benefit|exempt|mfa|2sv|password|invit/;
const TRUE_IF_HERE =
  /^(?:is|account|user|currently)?(?:active|enabled|employed|current|aktiv|actif)(?:status|flag|employee|user|worker)?\??$/;
const TRUE_IF_GONE =
  /^(?:is|has|account|user)?(?:inactive|disabled|suspended|terminated|archived|deleted|deactivated|retired|left|leaver)\??$|^block(?:credential|signin)$|^signinblocked$/;
const END_DATE =
  /terminat|separation|resignation|offboard|deprovision|austritt|^(?:term|exit|leave|leaving|departure|retirement|deactivation|deletion)(?:date|time)|^(?:contract|employment|employee|assignment)?(?:end|ends|leave)(?:date|datetime|on)$|^(?:contract|employment)?end$|^endemployment|^last(?:working)?(?:day|date)|^date(?:left|of(?:leaving|exit))|^lefton$|^accountexpir|^expir(?:y|ation)date$|^valid(?:to|until)$|^(?:employment|contract|job|work)(?:end|expir)|datede(?:sortie|fin)|fechade(?:baja|fin)|uitdienst/;
const OTHER_DATE = /hire|start|birth|dob|join|creat|log[io]n|signin|password|review|updat|chang|modif|promot/;

// Values, as `valueKey` spells them.
const HERE =
  /^(?:active|enabled|employed|current|aktiv|actif|activo|(?:on |paid |unpaid )?leave(?: of absence)?|locked.out|password.expired|recovery)$/;
const GONE =
  /^(?:inactive|terminated|termed|left|leaver|former|ex-employee|resigned|retired|separated|departed|offboarded|deceased|disabled|suspended|deactivated|deprovisioned|archived|deleted|withdrawn|dismissed|laid.off|not active|inaktiv|ausgeschieden|inactif|inactivo)\b/;
const YES = /^(?:true|yes|y|1)$/;
const NO = /^(?:false|no|n|0)$/;
// Systems that allow no empty date write one that is out of reach.
const NO_DATE = /^(?:|n\/a|null|none|never|-|0|0000-00-00)$|\b(?:9999|4712)\b/;
const DATE =
  /^(?:\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}|\d{1,2}[- ][a-z]{3,9}[- ]\d{2,4}|[a-z]{3,9} \d{1,2}, \d{4})(?:$|[ t])/;
const LEAVERS_HEADING =
  /\b(?:leavers?|former|ex-\w+|alumni|inactive|terminat\w+|left|resigned|retired|departed|offboarded|disabled|suspended)\b/i;
const LEAVER_REMARK = /[([](?:terminated|left|leaver|former|inactive|retired|disabled|deactivated)\b/i;

type Kind = "a status" | "an end date";

function kindOf(header: string, rows: Row[], column: number): Kind | undefined {
  if (TRUE_IF_HERE.test(header) || TRUE_IF_GONE.test(header)) return "a status";
  if (STATUS.test(header) && !OTHER_STATUS.test(header) && !/date|chang/.test(header)) return "a status";
  if (END_DATE.test(header)) return /reason|type|categ/.test(header) ? "a status" : "an end date";

  let [filled, here, dates] = [0, 0, 0];
  for (const { cells } of rows) {
    const cell = cells[column];
    if (!cell) continue;
    const value = valueKey(cell.slice(0, 40));
    // One is enough, for it may be the one leaver.
    if (GONE.test(value) && !value.includes("@")) return "a status";
    filled++;
    if (HERE.test(value) || (header === "" && (YES.test(value) || NO.test(value)))) here++;
    else if (DATE.test(value)) dates++;
  }
  if (here * 2 > filled) return "a status";
  // Everyone has a start date, but only some have an end date.
  return dates * 2 > filled && dates < rows.length && !OTHER_DATE.test(header) ? "an end date" : undefined;
}

/** Whether someone with this value works here, or `undefined` if it does not tell. */
function worksHere(kind: Kind, header: string, cell: string): boolean | undefined {
  const value = valueKey(cell);
  if (kind === "an end date") return NO_DATE.test(value);
  if (GONE.test(value)) return false;
  if (HERE.test(value)) return true;
  const answer = YES.test(value) ? true : NO.test(value) || value === "" ? false : undefined;
  if (answer === undefined) return undefined;
  if (TRUE_IF_GONE.test(header)) return !answer;
  return TRUE_IF_HERE.test(header) && value !== "" ? answer : undefined;
}

/** Only a date that starts with its year can be read without knowing whether the day or the month comes first. */
function mayBeAhead(date: string): boolean {
  const today = new Date().toISOString().slice(0, 10);
  if (/^\d{4}-\d\d-\d\d/.test(date)) return date >= today;
  const year = /\b\d{4}\b/.exec(date)?.[0] ?? /[-/. ](\d\d)$/.exec(date)?.[1]?.padStart(4, "20");
  return year === undefined || year >= today.slice(0, 4);
}

/** A column that may tell leavers from staff. */
interface Marker {
  column: number;
  kind: Kind;
  worksHere: (value: string) => boolean | undefined;
}

function markersOf(table: Table, addressColumn: number): Marker[] {
  // A spreadsheet may save thousands of empty columns.
  const inUse = new Set<number>();
  for (const { cells } of [{ cells: table.headers }, ...table.rows])
    cells.forEach((cell, column) => cell !== "" && inUse.add(column));
  return [...inUse].flatMap((column) => {
    const header = headerKey(table.headers[column] ?? "");
    const kind = column === addressColumn ? undefined : kindOf(header, table.rows, column);
    return kind ? { column, kind, worksHere: (value: string) => worksHere(kind, header, value) } : [];
  });
}

function keptLeaversWarning(table: Table, marker: Marker, tallies: Tally[]): string {
  const values = tallies.map(({ value }) => value);
  // A wrong suggestion would keep only the leavers, so a value is named only where its meaning is certain.
  const marksOnlyLeavers = values.every((value) => value === "" || GONE.test(valueKey(value)));
  const toKeep = values.filter((value) => marker.worksHere(value) ?? (value === "" && marksOnlyLeavers));
  const flags = (toKeep.length > 0 ? toKeep : ["VALUE"]).map((value) =>
    flag("--staff-where", `${columnArgument(table, marker.column)}=${value}`),
  );
  return (
    `may list leavers, who would count as staff: ${columnLabel(table, marker.column)} looks like ${marker.kind}, ` +
    `with ${valuesOf(tallies)}. To leave them out, add ${flags.join(" ")}`
  );
}

function droppedStaffWarnings(table: Table, marker: Marker, kept: Tally[]): string[] {
  // Among codes such as A and T, none is more doubtful than another.
  if (!kept.some(({ value }) => marker.worksHere(value))) return [];
  const keptKeys = new Set(kept.map(({ value }) => valueKey(value)));
  const doubtful = tally(table.rows, marker.column).filter(
    ({ value }) =>
      !keptKeys.has(valueKey(value)) &&
      (marker.worksHere(value) !== false || (marker.kind === "an end date" && mayBeAhead(value))),
  );
  if (doubtful.length === 0) return [];
  return [
    `may list staff whom --staff-where leaves out: ${columnLabel(table, marker.column)} also has ` +
      `${valuesOf(doubtful)}. Give --staff-where again for each value to keep.`,
  ];
}

/** Where the selection may hold leavers, or lack staff. */
export function leaverWarnings(table: Table, addressColumn: number, { rows, columns }: Selection): string[] {
  const markers = markersOf(table, addressColumn);
  const isFiltered = markers.some(({ column }) => columns.includes(column));
  const byColumn = markers.flatMap((marker) => {
    const kept = tally(rows, marker.column);
    if (columns.includes(marker.column)) return droppedStaffWarnings(table, marker, kept);
    // Once leavers are filtered out, a second column matters only if it disagrees.
    if (isFiltered && !kept.some(({ value }) => marker.worksHere(value) === false)) return [];
    return keptLeaversWarning(table, marker, kept);
  });
  const headings = [...table.titles.map(({ cells }) => cells), table.headers.slice(addressColumn, addressColumn + 1)];
  const title = isFiltered ? undefined : headings.map(textOf).find((text) => LEAVERS_HEADING.test(text));
  if (title === undefined) return byColumn;
  return [...byColumn, `may list leavers, who would count as staff: it is headed ${excerpt(title)}. Remove any.`];
}

/** As in `Analyst (Terminated)`, which is how some HR systems write a name. `#1001` is an employee number. */
export function isMarkedAsLeaver({ cells }: Row): boolean {
  return /^(?:#(?!\d)|\/\/)/.test(cells[0] ?? "") || cells.some((cell) => LEAVER_REMARK.test(cell));
}

const textOf = (cells: string[]) => cells.filter(Boolean).join(" ");

/** A grouped report, or a list kept by hand, puts its leavers under a heading, which no filter can see. */
export function checkNoLeaversSection(table: Table, addressColumn: number, { rows, columns }: Selection): void {
  const lastPerson = rows.findLast(({ cells }) => isAddress(cells[addressColumn]))?.line ?? 0;
  const heading = table.rows.find(
    ({ line, cells }) =>
      line < lastPerson &&
      (filledIn(cells) === 1 || /^status:?$/i.test(cells[0] ?? "")) &&
      !textOf(cells).includes("@") &&
      LEAVERS_HEADING.test(textOf(cells)),
  );
  if (!heading || markersOf(table, addressColumn).some(({ column }) => columns.includes(column))) return;
  throw new StaffFileError(
    `has the heading ${excerpt(textOf(heading.cells))} on line ${heading.line}, and the people below it would count as staff.\n` +
      "Remove the leavers with their heading, or export the status as a column and use --staff-where.",
  );
}
