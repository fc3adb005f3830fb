/** Something at a vendor, as `--only` sees it. A role's permissions and members go with the role. */
export interface Candidate {
  className: string;
  id: string;
  title: string;
}

function wildcard(pattern: string): RegExp {
  const escaped = pattern.replace(/[$()+.[\\\]^{|}]/g, "\\$&");
  return new RegExp(`^${escaped.replace(/\*+/g, ".*").replaceAll("?", ".")}$`, "isu");
}

/** What the `--only` patterns let through. With none, everything. */
export class Selection {
  private readonly patterns: { text: string; expression: RegExp; used: boolean }[];

  constructor(patterns: string[] = []) {
    this.patterns = patterns.map((text) => ({ text, expression: wildcard(text), used: false }));
  }

  includes({ className, id, title }: Candidate): boolean {
    const matching = this.patterns.filter(({ text, expression }) =>
      [title, id, ...(text.includes(":") ? [`${className}:${title}`] : [])].some((name) => expression.test(name)),
    );
    for (const pattern of matching) pattern.used = true;
    return this.patterns.length === 0 || matching.length > 0;
  }

  /** The patterns that nothing has matched so far. */
  get unused(): string[] {
    return this.patterns.flatMap(({ text, used }) => (used ? [] : text));
  }
}
