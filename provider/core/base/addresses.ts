import { distance } from "fastest-levenshtein";
import { z } from "zod";

const INVISIBLE = /(?! )[\p{C}\p{Z}\p{Default_Ignorable_Code_Point}\u2800]/u;

/** The invisible characters that often come with text pasted from a web page, a chat or a spreadsheet. */
const CHARACTER_NAMES: Record<string, string> = {
  "0009": "tab",
  "000A": "line feed",
  "000D": "carriage return",
  "00A0": "no-break space",
  "00AD": "soft hyphen",
  "200B": "zero width space",
  "200C": "zero width non-joiner",
  "200D": "zero width joiner",
  "200E": "left-to-right mark",
  "200F": "right-to-left mark",
  "202A": "left-to-right embedding",
  "202C": "pop directional formatting",
  "202E": "right-to-left override",
  "202F": "narrow no-break space",
  "2060": "word joiner",
  FEFF: "byte-order mark",
};

/**
 * Describes the first invisible character in the text. Such a character makes two different addresses look the same.
 */
export function invisibleFault(text: string): string | undefined {
  const match = INVISIBLE.exec(text);
  if (!match) return undefined;
  const code = (match[0].codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0");
  const name = code in CHARACTER_NAMES ? ` (${CHARACTER_NAMES[code]})` : "";
  return `contains the invisible character U+${code}${name} at position ${match.index + 1}. Type it again`;
}

/** The schema for an address or a subject. It rejects invisible characters. */
export const visibleText = z.string().superRefine((text, context) => {
  const message = invisibleFault(text);
  if (message) context.addIssue({ code: "custom", message, continue: false });
});

function partsOf(address: string): [mailbox: string, domain: string] {
  const [mailbox = "", domain = ""] = address
    .toLowerCase()
    .replace(/^user:/, "")
    .split("@");
  return [mailbox, domain];
}

/**
 * Colleagues share a domain, so an equal domain does not make two addresses similar. A short mailbox name must match
 * more closely, because one letter can make it somebody else's.
 */
function isNearMiss(given: string, known: string): boolean {
  const [[mailbox, domain], [knownMailbox, knownDomain]] = [partsOf(given), partsOf(known)];
  const length = Math.max(mailbox.length, knownMailbox.length);
  const typos = distance(mailbox, knownMailbox);
  const allowed = length >= 7 ? 2 : length >= 4 ? 1 : 0;
  return domain !== "" && typos <= allowed && typos + distance(domain, knownDomain) <= 2;
}

/**
 * Returns a list with the only known address that is a near miss, or an empty list. A wrong suggestion could give
 * access to the wrong person.
 */
export function nearMissOf(address: string, known: string[]): string[] {
  const matches = [...new Set(known.filter((candidate) => isNearMiss(address, candidate)))];
  return matches.length === 1 ? matches : [];
}

export function isLoopback(hostname: string): boolean {
  return hostname === "localhost" || hostname === "[::1]" || /^127(\.\d{1,3}){3}$/.test(hostname);
}
