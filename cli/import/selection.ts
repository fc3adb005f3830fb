/** Something at a vendor, as `--only` sees it. A role's permissions and members go with the role. */
export interface Candidate {
  className: string;
  id: string;
  title: string;
  /** A pattern such as `*` does not take it. */
  onlyIfNamed?: boolean;
}

function wildcard(pattern: string): RegExp {
  const escaped = pattern.replace(/[$()+.[\\\]^{|}]/g, "\\$&");
  return new RegExp(`^${escaped.replace(/\*+/g, ".*").replaceAll("?", ".")}$`, "isu");
}

/** Whether a pattern is meant for this class, or for one thing or one domain. `Data*` is meant for roles. */
function isSpecific(pattern: string, className: string): boolean {
  return (
    pattern.toLowerCase().startsWith(`${className.toLowerCase()}:`) || pattern.includes("@") || !/[*?]/.test(pattern)
  );
}

/** What the `--only` patterns let through. With none, everything but what has to be named. */
export class Selection {
  private readonly patterns: { text: string; expression: RegExp; used: boolean }[];

  constructor(patterns: string[] = []) {
    this.patterns = patterns.map((text) => ({ text, expression: wildcard(text), used: false }));
  }

  includes({ className, id, title, onlyIfNamed }: Candidate): boolean {
    const matching = this.patterns.filter(
      ({ text, expression }) =>
        (!onlyIfNamed || isSpecific(text, className)) &&
        [title, id, ...(text.includes(":") ? [`${className}:${title}`] : [])].some((name) => expression.test(name)),
    );
    for (const pattern of matching) pattern.used = true;
    return (this.patterns.length === 0 && !onlyIfNamed) || matching.length > 0;
  }

  /** Whether a pattern may name something of a class that has to be named. */
  mayName(className: string): boolean {
    return this.patterns.some(({ text }) => isSpecific(text, className));
  }

  /** The patterns that nothing has matched so far. */
  get unused(): string[] {
    return this.patterns.flatMap(({ text, used }) => (used ? [] : text));
  }
}
