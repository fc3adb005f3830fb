import { CsvError, parse } from "csv-parse/sync";
import { addressCounts, indexOfLargest } from "./address";
import { tidy } from "./cells";
import { excerpt, StaffFileError } from "./messages";

/** Stands for "one cell a line": a text file holds no NUL. */
const NO_DELIMITER = "\0";
const DELIMITERS = ["\t", ";", ",", "|"];
const SAMPLE = { lines: 500, characters: 200_000 };

/** Excel's way of naming the delimiter, on the first line. */
export const SEP_LINE = /^"?sep=([^\r\n])"?[,;\t ]*(?=[\r\n])/i;

export const LENIENT = { relax_quotes: true, relax_column_count: true, ltrim: true, record_delimiter: "\n" };

export interface Dialect {
  delimiter: string;
  /** How many cells most rows have. */
  width: number;
}

/** The first lines that seem to hold an address. The pattern starts at the @ and is bounded, so the search is quick. */
function sampleOf(text: string): { lines: string[]; above: string } {
  const lines: string[] = [];
  const likely = /@[^\s@.,;]{1,63}\.\p{L}[^\r\n]{0,20000}/gu;
  let above = "";
  let [characters, previousEnd] = [0, 0];
  for (const { 0: rest, index } of text.matchAll(likely)) {
    const before = text.slice(Math.max(previousEnd, index - 20_000), index).split(/[\r\n]+/);
    const line = `${before.pop()}${rest}`;
    if (lines.length === 0) above = before.at(-1) ?? "";
    previousEnd = index + rest.length;
    characters += line.length;
    if (lines.push(line) === SAMPLE.lines || characters > SAMPLE.characters) break;
  }
  return { lines, above };
}

function cellsOf(line: string, delimiter: string): string[] {
  if (!line.includes('"')) return line.split(delimiter);
  try {
    return parse(line, { ...LENIENT, delimiter })[0] ?? [];
  } catch (error) {
    // The line may be only a part of its row.
    if (error instanceof CsvError) return line.split(delimiter);
    throw error;
  }
}

function trial(lines: string[], above: string, delimiter: string) {
  const rows = lines.map((line) => ({ cells: cellsOf(line, delimiter).map(tidy) }));
  const counts = addressCounts(rows);
  const widths = rows.map(({ cells }) => cells.length).sort((a, b) => a - b);
  const width = widths[widths.length >> 1] ?? 1;
  const addresses = counts[indexOfLargest(counts)] ?? 0;
  const fitsHeader = width > 1 && cellsOf(above, delimiter).length === width;
  return { delimiter, width, addresses, fitsHeader };
}

/** The delimiter is the one that puts the most addresses in one column, since titles and names mislead a plain count. */
export function dialectOf(text: string): Dialect {
  if (/^\s*(?:\[\s*)?\{\s*"/.test(text.slice(0, 1000))) throw new StaffFileError("is JSON. Export it as CSV.");
  if (/^\s*<(?:\?xml|!doctype|html|table)[\s>]/i.test(text.slice(0, 1000)))
    throw new StaffFileError(
      "is a web page or XML. If it opens as a workbook, save that as CSV; else export it again.",
    );

  const { lines, above } = sampleOf(text);
  const declared = SEP_LINE.exec(text)?.[1];
  const [best] = (declared ? [declared] : [...DELIMITERS, NO_DELIMITER])
    .map((delimiter) => trial(lines, above, delimiter))
    .sort((a, b) => Number(b.fitsHeader) - Number(a.fitsHeader) || b.addresses - a.addresses || b.width - a.width);
  if (best && best.addresses > 0) return best;
  throw noAddressError(lines[0]);
}

export function noAddressError(nearMiss?: string): StaffFileError {
  return new StaffFileError(
    nearMiss === undefined
      ? "has no email address. Export it again with the column of work addresses, or list one address a line."
      : `has no email address in a cell of its own, only among other text, as in ${excerpt(tidy(nearMiss))}.\n` +
          "Part the columns with commas, semicolons or tabs, with one address in a cell.",
  );
}
