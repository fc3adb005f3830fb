const MAX_LENGTH = 60;

/** Accents come off Latin letters only: in other scripts a mark makes another letter. */
function wordsOf(text: string): string[] {
  const plain = text
    .normalize("NFKD")
    .replace(/(?<=\p{Script=Latin})\p{M}+/gu, "")
    .normalize("NFC")
    .replace(/(?<=\p{L})['’](?=\p{L})/gu, "");
  return plain.toLowerCase().match(/[\p{L}\p{N}][\p{L}\p{M}\p{N}]*/gu) ?? [];
}

/** Such as `data-stewards`, or `fallback` for a text without a letter or digit. */
export function resourceName(text: string, fallback: string): string {
  const joined = [...wordsOf(text).join("-")].slice(0, MAX_LENGTH).join("").replace(/-$/, "");
  return joined || wordsOf(fallback).join("-");
}

/**
 * Such as `adobeDataStewards`. The prefix keeps it from being a reserved word or starting with a digit.
 * It is ASCII, because compilers differ on which other letters a name may hold.
 */
export function variableName(prefix: string, text: string, fallback: string): string {
  const ascii = (source: string) => resourceName(source, "").match(/[a-z\d]+/g);
  const words = ascii(text) ?? ascii(fallback) ?? [];
  return prefix + words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join("");
}

/** Hands out each name once, and numbers those that are asked for again. */
export class UniqueNames {
  private readonly taken: Set<string>;
  private readonly lastNumber = new Map<string, number>();

  constructor(
    private readonly separator: string,
    taken: Iterable<string> = [],
  ) {
    this.taken = new Set(taken);
  }

  take(wanted: string): string {
    let [name, number] = [wanted, this.lastNumber.get(wanted) ?? 1];
    while (this.taken.has(name)) name = `${wanted}${this.separator}${++number}`;
    this.lastNumber.set(wanted, number);
    this.taken.add(name);
    return name;
  }
}
