import { CsvError, parse } from "csv-parse/sync";
import type { TextFile } from "../../text-file";
import { addressCounts, indexOfLargest, PROXY_LIST } from "./address";
import { tidy } from "./cells";
import { excerpt, StaffFileError } from "./messages";
import { blocksOf, type Dialect, LENIENT, SEP_LINE } from "./rows";

/** Stands for "one cell a line": a text file holds no NUL. */
const NO_DELIMITER = "\0";
const DELIMITERS = ["\t", ";", ",", "|"];
const SAMPLE = { lines: 500, characters: 200_000 };

/** The first lines that seem to hold an address, and the line above them. */
async function sampleOf(file: TextFile) {
  const lines: string[] = [];
  let [start, above, characters] = ["", "", 0];
  for await (const block of blocksOf(file)) {
    start ||= block;
    for (const line of block.split("\n")) {
      if (/@[^\s@.,;]{1,63}\.\p{L}/u.test(line)) {
        characters += line.length;
        if (lines.push(line) === SAMPLE.lines || characters > SAMPLE.characters) return { start, above, lines };
      } else if (lines.length === 0 && line !== "") above = line;
    }
  }
  return { start, above, lines };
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
  const cutsAliases = rows.some(({ cells }) => cells.filter((cell) => PROXY_LIST.test(cell)).length > 1);
  return { delimiter, width, addresses, rank: Number(fitsHeader) * 2 + Number(addresses > 0 && !cutsAliases) };
}

/** The delimiter is the one that puts the most addresses in one column, since titles and names mislead a plain count. */
export async function dialectOf(file: TextFile): Promise<Dialect> {
  const { start, above, lines } = await sampleOf(file);
  if (/^\s*(?:\[\s*)?\{\s*"/.test(start.slice(0, 1000))) throw new StaffFileError("is JSON. Export it as CSV.");
  if (/^\s*<(?:\?xml|!doctype|html|table)[\s>]/i.test(start.slice(0, 1000)))
    throw new StaffFileError("is a web page or XML. Open it in a spreadsheet and save it as CSV, or export it again.");

  const declared = SEP_LINE.exec(start)?.[1];
  const [best] = (declared ? [declared] : [...DELIMITERS, NO_DELIMITER])
    .map((delimiter) => trial(lines, above, delimiter))
    .sort((a, b) => b.rank - a.rank || b.addresses - a.addresses || b.width - a.width);
  if (best && best.addresses > 0) return best;
  throw noAddressError(lines[0]);
}

export function noAddressError(nearMiss?: string): StaffFileError {
  return new StaffFileError(
    nearMiss === undefined
      ? "has no email address. Export it again with the column of work addresses, or list one address a line."
      : `has no email address in a cell of its own, only among other text, as in ${excerpt(tidy(nearMiss))}.\n` +
          "Separate the columns with commas, semicolons or tabs, with one address in a cell.",
  );
}
