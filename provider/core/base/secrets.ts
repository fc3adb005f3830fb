/** Hiding a shorter one would blank out ordinary words. */
const MIN_LENGTH = 6;

/** The credentials and secret arguments of a run, so that text on its way out can be cleared of them. */
export class Secrets {
  private readonly known = new Set<string>();
  /** The lengths of those that start alike. A secret roster has thousands, too many to search each text for. */
  private readonly lengths = new Map<string, number[]>();
  private readonly shortIds = new Set<string>();

  add(secret: string): void {
    if (secret.length < MIN_LENGTH) return;
    for (const form of [secret, encodeURIComponent(secret), JSON.stringify(secret).slice(1, -1)]) {
      const start = form.slice(0, MIN_LENGTH);
      const lengths = this.lengths.get(start) ?? [];
      if (!lengths.includes(form.length)) this.lengths.set(start, [...lengths, form.length]);
      this.known.add(form);
    }
  }

  /** An id is hidden however short it is, where it stands as a word of its own. */
  addId(id: string): void {
    if (id.length < MIN_LENGTH) this.shortIds.add(id);
    else this.add(id);
  }

  hide(text: string): string {
    // A secret address is kept in lower case, and a vendor may give it in another.
    const hidden = text.replace(/[\w.+-]+@[\w.-]*\w/g, (address) =>
      this.known.has(address.toLowerCase()) ? "[hidden]" : address,
    );
    return this.hideKnown(hidden).replace(/[\w-]+/g, (word) => (this.shortIds.has(word) ? "[hidden]" : word));
  }

  /** Secrets that overlap are hidden as one. */
  private hideKnown(text: string): string {
    let [shown, done] = ["", 0];
    for (let at = 0; at < text.length; at++) {
      for (const length of this.lengths.get(text.slice(at, at + MIN_LENGTH)) ?? []) {
        if (!this.known.has(text.slice(at, at + length))) continue;
        if (at >= done) shown += `${text.slice(done, at)}[hidden]`;
        done = Math.max(done, at + length);
      }
    }
    return shown + text.slice(done);
  }
}
