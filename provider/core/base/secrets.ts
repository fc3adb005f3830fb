/** Hiding a shorter one would blank out ordinary words. */
const MIN_LENGTH = 6;

/** Whether this place is not in the middle of a word. */
function isEdge(text: string, at: number): boolean {
  return !/^[\w-]{2}$/.test(text.slice(Math.max(0, at - 1), at + 1));
}

/** The credentials and secret arguments of a run, so that text on its way out can be cleared of them. */
export class Secrets {
  private readonly known = new Set<string>();
  /** The lengths of those that start alike. A secret roster has thousands, too many to search each text for. */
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

  /** It is hidden however short it is, but not where it is only a part of a longer word. */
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
    // A secret address is kept in lower case, and a vendor may give it in another.
    const hidden = text.replace(/[\w.+-]+@[\w.-]*\w/g, (address) =>
      this.known.has(address.toLowerCase()) ? "[hidden]" : address,
    );
    return this.hideKnown(hidden);
  }

  /** The lengths of the secrets that start at this place. */
  private matchesAt(text: string, at: number): number[] {
    const isIn = (secrets: Set<string>) => (length: number) => secrets.has(text.slice(at, at + length));
    const long = this.lengths.get(text.slice(at, at + MIN_LENGTH))?.filter(isIn(this.known)) ?? [];
    if (this.words.size === 0 || !isEdge(text, at)) return long;
    return [...long, ...[...this.wordLengths].filter(isIn(this.words)).filter((length) => isEdge(text, at + length))];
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
