/** Drops what cannot be seen, narrows full-width letters, and leaves single plain spaces between words. */
export function tidy(cell: string): string {
  if (!/[^ -~]| {2}/.test(cell)) return cell.trim();
  return cell
    .replace(/(?!\s)\p{Cc}|\p{Default_Ignorable_Code_Point}/gu, "")
    .replace(/\s+/g, " ")
    .trim()
    .normalize("NFKC");
}

/** What a header is known by. Google Workspace ends each of its own with a remark, such as `[READ ONLY]`. */
export function headerKey(header: string): string {
  return tidy(header)
    .toLowerCase()
    .replace(/(?<=.)\[[^[\]]*\]$/, "")
    .replace(/[\s_"*:-]/g, "");
}

/** What a value is compared by. Exports write `="007"` or `'007` to keep a spreadsheet from changing it. */
export function valueKey(cell: string): string {
  return cell
    .replace(/^="|"|^'|'$|(?<=\p{L})\.$/gu, "")
    .trim()
    .toLowerCase();
}

export const filledIn = (cells: string[]): number => cells.filter((cell) => cell !== "").length;
