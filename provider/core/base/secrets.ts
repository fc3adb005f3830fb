/** The credentials and secret arguments of a run, so that text on its way out can be cleared of them. */
export class Secrets {
  private readonly known = new Set<string>();
  private readonly shortIds = new Set<string>();

  add(secret: string): void {
    // Hiding a shorter one would blank out ordinary words.
    if (secret.length < 6) return;
    for (const form of [secret, encodeURIComponent(secret), JSON.stringify(secret).slice(1, -1)]) this.known.add(form);
  }

  /** An id is hidden however short it is, where it stands as a word of its own. */
  addId(id: string): void {
    if (id.length < 6) this.shortIds.add(id);
    else this.add(id);
  }

  hide(text: string): string {
    let hidden = text;
    // A secret address is kept in lower case, and a vendor may give it in another.
    for (const address of text.match(/[\w.+-]+@[\w.-]*\w/g) ?? [])
      if (this.known.has(address.toLowerCase())) hidden = hidden.replaceAll(address, "[hidden]");
    for (const secret of this.known) hidden = hidden.replaceAll(secret, "[hidden]");
    return hidden.replace(/[\w-]+/g, (word) => (this.shortIds.has(word) ? "[hidden]" : word));
  }
}
