// Text from vendors and users goes into code spans, where no markup, link or mention comes alive.
import { oneLine } from "../../messages";

const [MAX_TEXT, MAX_REASON] = [200, 2000];

function cut(text: string, most: number): string {
  const letters = [...oneLine(text)];
  return letters.length > most ? `${letters.slice(0, most).join("")}…` : letters.join("");
}

export function code(text: string, most = MAX_TEXT): string {
  const shown = cut(text, most);
  const fence = "`".repeat(Math.max(0, ...(shown.match(/`+/g) ?? []).map(({ length }) => length)) + 1);
  return /^[` ]|[` ]$|^$/.test(shown) ? `${fence} ${shown} ${fence}` : fence + shown + fence;
}

/** A vendor's reason in one of our errors, a quoted name, a command, or any other word. */
const PIECE = /(?<=could not [^:]{1,200}: ).+? \(\d{3}\)\S*|"(?:[^"\\]|\\.)*"\S*|`[^`]+`\S*|\S+/g;
/** It means nothing to Markdown or to GitHub, wherever it stands in a line. */
const ORDINARY_WORD = /^\(?(\p{L}+(['-]\p{L}+)*|\d{1,3}(,\d{3})*)\)?$/u;

/** One of our sentences that has text from outside in it. Only its ordinary words stay outside code spans. */
export function sentence(text: string): string {
  return cut(text, MAX_REASON)
    .trim()
    .replace(PIECE, (piece, at: number) => {
      const [, word = piece, punctuation = ""] = /^(.+?)([.,;:?]?)$/s.exec(piece) ?? [];
      // At the start of a line, a number would begin a list.
      if (ORDINARY_WORD.test(word) && !(at === 0 && /^\d/.test(word))) return piece;
      return code(/^(["`])(.+)\1$/s.exec(word)?.[2] ?? word, MAX_REASON) + punctuation;
    });
}
