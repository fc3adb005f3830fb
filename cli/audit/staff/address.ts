const LONGEST_CELL = 1000;
const ADDRESS =
  /^[\p{L}\p{N}_][\p{L}\p{M}\p{N}.!#$%&'*+=?^_`{}~-]*@(?:[\p{L}\p{M}\p{N}-]+\.)+\p{L}[\p{L}\p{M}\p{N}-]+$/u;
export const PROXY_LIST = /^[[{"' ]*(?:smtp|sip|spo|eum|x[45]00):/i;
const PROXY_ADDRESS = /(?<![^ ;,+|"'{])smtp:([^ ;,"@]{1,64}@[^ ;,+|"'}]+)/gi;
const WRAPPING = " \"'“”‘’,;";

function bare(text: string): string {
  let [start, end] = [text.startsWith('="') ? 1 : 0, text.length];
  while (start < end && WRAPPING.includes(text.charAt(start))) start++;
  while (start < end && WRAPPING.includes(text.charAt(end - 1))) end--;
  const inner = text.slice(start, end).toLowerCase();
  return inner.replace(/^mailto: ?([^?]*)(?:\?.*)?$/, "$1").replace(/^smtp:/, "");
}

/**
 * The one address that a tidied cell consists of, in lower case. An address among other words is not taken, since
 * they may be "replaces" or "left in March", and nor is one that is commented out.
 */
function addressIn(cell: string): string | undefined {
  if (cell.length > LONGEST_CELL || !cell.includes("@") || cell.startsWith("#")) return undefined;
  if (ADDRESS.test(cell)) return cell.toLowerCase();
  let address = bare(cell);
  const bracket = address.lastIndexOf("<");
  if (bracket >= 0 && address.endsWith(">")) {
    const name = bare(address.slice(0, bracket));
    address = bare(address.slice(bracket + 1, -1));
    if (/\S@\S/.test(name) && name !== address) return undefined;
  }
  // A spreadsheet curls the apostrophe as it is typed.
  address = address.replaceAll("’", "'");
  return ADDRESS.test(address) ? address : undefined;
}

/** The one address of a cell, or the mail addresses of a `proxyAddresses` cell. */
export function addressesIn(cell = ""): string[] {
  const one = addressIn(cell);
  if (one !== undefined) return [one];
  return PROXY_LIST.test(cell)
    ? [...cell.matchAll(PROXY_ADDRESS)].flatMap(([, text = ""]) => addressIn(text) ?? [])
    : [];
}

/** Also takes a plain list of aliases. Only a column that the user named may hold one: it might list other people. */
export function aliasesIn(cell = ""): string[] {
  const found = addressesIn(cell);
  if (found.length > 0) return found;
  const listed = cell.split(/[;, ]+/).filter(Boolean);
  return listed.every(addressIn) ? listed.flatMap(addressesIn) : [];
}

export const isAddress = (cell = ""): boolean => cell.includes("@") && addressesIn(cell).length > 0;

/** For each column, how many of the rows have an address there. */
export function addressCounts(rows: Iterable<{ cells: string[] }>): number[] {
  const counts: number[] = [];
  for (const { cells } of rows)
    cells.forEach((cell, index) => (counts[index] = (counts[index] ?? 0) + Number(isAddress(cell))));
  return counts;
}

export function indexOfLargest(counts: number[]): number {
  return counts.reduce((best, count, index) => (count > (counts[best] ?? 0) ? index : best), 0);
}
