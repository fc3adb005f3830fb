/** The credentials and tokens of a run, so that text on its way out can be cleared of them. */
export class Secrets {
  private readonly known = new Set<string>();

  add(secret: string): void {
    // Hiding a shorter one would blank out ordinary words.
    if (secret.length < 6) return;
    for (const form of [secret, encodeURIComponent(secret), JSON.stringify(secret).slice(1, -1)]) this.known.add(form);
  }

  hide(text: string): string {
    let hidden = text;
    for (const secret of this.known) hidden = hidden.replaceAll(secret, "[hidden]");
    return hidden;
  }
}
