/** Hiding a secret that is shorter than this would also hide ordinary words. */
const MIN_LENGTH = 6;

/** Whether this position is outside a word, or at its start or end. */
function isWordBoundary(text: string, at: number): boolean {
  return !/^[\w-]{2}$/.test(text.slice(Math.max(0, at - 1), at + 1));
}

/** The credentials and secret arguments of a run. It removes them from any text that is about to be printed. */
export class Secrets {
  private readonly known = new Set<string>();
  /**
   * The lengths of the secrets, by their first characters. A secret list of subjects has thousands of entries, which is
   * too many to search for one by one.
   */
  private readonly lengths = new Map<string, number[]>();
  private readonly words = new Set<string>();
  private readonly wordLengths = new Set<number>();

  add(secret: string): void {
    if (secret.length < MIN_LENGTH) return;
    for (const form of [secret, encodeURIComponent(secret), JSON.stringify(secret).slice(1, -1)]) {
      const start = form.slice(0, MIN_LENGTH);
      const lengths = this.lengths.get(start) ?? [];
      if (!lengths.includes(form.length)) this.lengths.set(start, [...lengths, form.length]);
      this.known.add(form);
    }
  }

  /** Adds a secret that is hidden however short it is, but not where it is only a part of a longer word. */
  addWord(word: string): void {
    if (!/[\p{L}\p{N}]/u.test(word)) return;
    this.words.add(word);
    this.wordLengths.add(word.length);
  }

  addId(id: string): void {
    if (id.length < MIN_LENGTH) this.addWord(id);
    else this.add(id);
  }

  hide(text: string): string {
    // A secret address is stored in lower case, but a vendor may return it in another case.
    const hidden = text.replace(/[\w.+-]+@[\w.-]*\w/g, (address) =>
      this.known.has(address.toLowerCase()) ? "[hidden]" : address,
    );
    return this.hideKnown(hidden);
  }

  /** The lengths of the secrets that start at this position. */
  private matchesAt(text: string, at: number): number[] {
    const isIn = (secrets: Set<string>) => (length: number) => secrets.has(text.slice(at, at + length));
    const long = this.lengths.get(text.slice(at, at + MIN_LENGTH))?.filter(isIn(this.known)) ?? [];
    if (this.words.size === 0 || !isWordBoundary(text, at)) return long;
    return [
      ...long,
      ...[...this.wordLengths].filter(isIn(this.words)).filter((length) => isWordBoundary(text, at + length)),
    ];
  }

  /** Secrets that overlap are hidden as one. */
  private hideKnown(text: string): string {
    let [shown, done] = ["", 0];
    for (let at = 0; at < text.length; at++) {
      for (const length of this.matchesAt(text, at)) {
        if (at >= done) shown += `${text.slice(done, at)}[hidden]`;
        done = Math.max(done, at + length);
      }
    }
    return shown + text.slice(done);
  }
}
