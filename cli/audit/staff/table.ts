import { addressCounts, indexOfLargest, isAddress } from "./address";
import { filledIn, headerKey } from "./cells";
import { dialectOf, noAddressError } from "./dialect";
import { checkNoneSwallowed, type Row, rowsOf } from "./rows";

const ADDRESS_HEADER =
  /^(?:(?:work|primary|business|company|user\.?|employee)?e?mail(?:address|adresse)?|userprincipalname|upn|username|login)$/;
const PLACEHOLDER = /^(?:n\/?a|none|null|tbd|unknown|pending|no .*|\W*)$/i;
const FOOTER =
  /^(?:(?:grand |sub-?)?totals?(?: (?:rows|records|employees|staff|users|headcount|count))?|(?:row |record |head)?count|page|summe|gesamt)(?:$| ?[:=(]| \d)|^\(?\d[\d,.]* (?:rows?|records?|employees|users|people)\b|^(?:report )?(?:generated|exported|printed|created)\b|^end of (?:report|file|list)|^confidential$/i;
const BYLINE = /^(?:report )?(?:generated|exported|printed|prepared|created|requested|run) by:?(?:$| .*@)/i;

export interface Table {
  /** Empty if the file has no header row. */
  headers: string[];
  /** How many columns there are. */
  width: number;
  /** How many cells a row should have: as the header, or else as most rows. */
  usualWidth: number;
  /** Without titles, headers and totals. */
  rows: Row[];
  /** What stands above the header. */
  titles: Row[];
}

const hasAtSign = ({ cells }: Row) => cells.some((cell) => cell.includes("@"));
const isByline = (row: Row) => BYLINE.test(row.cells[0] ?? "") && hasAtSign(row);

/** The index of the header row, or -1. */
function headerIndex(rows: Row[], column: number, firstAddress: number): number {
  const cellOf = ({ cells }: Row) => cells[column] ?? "";

  // A title may hold an address, as in "Contact", so a header that leaves no doubt counts even below one or two.
  const named = rows.findIndex((row) => ADDRESS_HEADER.test(headerKey(cellOf(row))) && !hasAtSign(row));
  const addressesAbove = rows.slice(firstAddress, Math.max(named, 0)).filter((row) => isAddress(cellOf(row))).length;
  const haveOwnHeader = addressesAbove > 0 && /mail/i.test(rows[firstAddress - 1]?.cells[column] ?? "");
  if (named >= 0 && addressesAbove <= 2 && !haveOwnHeader) return named;

  const people = rows.slice(firstAddress, firstAddress + 50).filter((row) => isAddress(cellOf(row)));
  const fewestFilled = Math.min(...people.map(({ cells }) => filledIn(cells)));
  const isLikeAPerson = ({ cells }: Row) =>
    cells.some((cell, index) => cell !== "" && people.some((person) => person.cells[index] === cell));
  const scores = rows.slice(0, Math.min(firstAddress, 100)).map((row) => {
    const filled = filledIn(row.cells);
    if (hasAtSign(row) || PLACEHOLDER.test(cellOf(row)) || filled * 2 <= fewestFilled || isLikeAPerson(row)) return 0;
    return filled + (/mail/i.test(cellOf(row)) ? 0.5 : 0);
  });
  const best = Math.max(0, ...scores);
  return best > 0 ? scores.lastIndexOf(best) : -1;
}

export function tableOf(text: string): Table {
  const dialect = dialectOf(text);
  const everyRow = rowsOf(text, dialect);
  const all = everyRow.filter((row) => !isByline(row));
  const firstAtSign = Math.max(all.findIndex(hasAtSign), 0);
  const column = indexOfLargest(addressCounts(all.slice(firstAtSign, firstAtSign + 1000)));
  const firstAddress = all.findIndex(({ cells }) => isAddress(cells[column]));
  const at = firstAddress < 0 ? -1 : headerIndex(all.slice(0, firstAddress + 100), column, firstAddress);
  const headers = all[at]?.cells ?? [];
  const width =
    headers.length ||
    all.reduce((most, row) => (row.multiline ? most : Math.max(most, row.cells.length)), dialect.width);
  checkNoneSwallowed(everyRow, dialect.delimiter, width);
  if (firstAddress < 0) throw noAddressError(all.find(hasAtSign)?.cells.join(" "));

  const start = at >= 0 ? at + 1 : all.findIndex((row) => hasAtSign(row) || filledIn(row.cells) > 1);
  const repeatsHeader = ({ cells }: Row) => at >= 0 && cells.every((cell, index) => cell === (headers[index] ?? ""));
  const isFooter = ({ cells }: Row) => FOOTER.test(cells.find(Boolean) ?? "");
  const rows = all.slice(start).filter((row) => hasAtSign(row) || !(repeatsHeader(row) || isFooter(row)));
  return {
    headers,
    width,
    usualWidth: headers.length || dialect.width,
    rows,
    titles: all.slice(0, at >= 0 ? at : start),
  };
}

/** It has more cells than the header, as when a comma in a name is not quoted. */
export function overflows({ cells }: Row, { width }: Table): boolean {
  return cells.length > width && cells.slice(width).some(Boolean);
}
