import { CsvError, parse } from "csv-parse/sync";
import { isAddress } from "./address";
import { tidy } from "./cells";
import { type Dialect, LENIENT, SEP_LINE } from "./dialect";
import { figure, StaffFileError } from "./messages";

// Far beyond any staff list. They keep another kind of file from using up the memory.
const MOST_ROWS = 2_000_000;
const LONGEST_LINE = 1_000_000;

export interface Row {
  /** Where it starts in the file, from 1. */
  line: number;
  cells: string[];
  /** Its cells that run over several lines, untidied. */
  multiline?: string[];
}

function unclosedQuoteError(line: number): StaffFileError {
  return new StaffFileError(
    `has a quote (") in the row at line ${line} that is not closed there, and so hides the rows after it.\n` +
      "Close it or remove it.",
  );
}

function checkLineLengths(text: string): void {
  for (let start = 0; start + LONGEST_LINE < text.length;) {
    const end = text.lastIndexOf("\n", start + LONGEST_LINE);
    if (end < start)
      throw new StaffFileError(`has a line of over ${figure(LONGEST_LINE)} characters. Put each person on a line.`);
    start = end + 1;
  }
}

/** The rows that hold anything, with their cells tidied. */
export function rowsOf(text: string, { delimiter, width }: Dialect): Row[] {
  const body = text.replace(SEP_LINE, "").replace(/\r{1,2}\n|\r/g, "\n");
  checkLineLengths(body);
  const rows: Row[] = [];
  let parsedLines = 0;
  const keep = (record: string[], { empty_lines }: { empty_lines: number }) => {
    const row: Row = { line: parsedLines + empty_lines, cells: record.map(tidy) };
    for (const cell of record) {
      if (!cell.includes("\n")) continue;
      (row.multiline ??= []).push(cell);
      parsedLines += cell.split("\n").length - 1;
    }
    parsedLines++;
    if (row.cells.some((cell) => /[^-=_+:.` ]/.test(cell))) rows.push(row);
    if (parsedLines > MOST_ROWS)
      throw new StaffFileError(`has over ${figure(MOST_ROWS)} rows. Check that it is the right file, or export less.`);
    return null;
  };
  // The parser makes an error, which it then drops, for each row that is not as wide as the first. So the first is one
  // of the usual width in place of a title, and no time goes on stack traces.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    const first = `""${delimiter.repeat(width - 1)}\n`;
    parse(first + body, { ...LENIENT, delimiter, skip_empty_lines: true, on_record: keep });
  } catch (error) {
    if (!(error instanceof CsvError && error.code === "CSV_QUOTE_NOT_CLOSED")) throw error;
    throw unclosedQuoteError(parsedLines + Number(error.empty_lines));
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
  return rows;
}

/** Two stray quotes pair up into a valid cell, which only its content tells from a note of several lines. */
export function checkNoneSwallowed(rows: Row[], delimiter: string, width: number): void {
  for (const { line, cells, multiline } of rows) {
    const holdsRows = (cell: string) => {
      const pieces = cell.split(delimiter);
      const hidesAddress = pieces.some((piece) => piece.split("\n").map(tidy).some(isAddress));
      return hidesAddress && (pieces.length >= width || (pieces.length > 1 && cells.length < width));
    };
    if (multiline && (cells.slice(width).some(Boolean) || multiline.some(holdsRows))) throw unclosedQuoteError(line);
  }
}
