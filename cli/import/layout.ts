import { isRecord } from "../../provider/core";
import { Code, literal, propertiesOf } from "./literal";

export const INDENT = "  ";

function isObject(value: unknown): value is Record<string, unknown> {
  return isRecord(value) && !(value instanceof Code);
}

/** Breaks lines much as Prettier does. A text is never split, so a long one overruns the width. */
export class Layout {
  constructor(private readonly width: number) {}

  /** `head`, which starts its line, then an expression for `value`, then `tail`. */
  value(head: string, value: unknown, tail: string): string {
    const flat = head + literal(value) + tail;
    if (this.fits(flat)) return flat;
    if (Array.isArray(value) && value.length > 0) return this.list(`${head}[`, value, `]${tail}`);
    const properties = isObject(value) ? propertiesOf(value) : [];
    return properties.length > 0 ? this.block(`${head}{`, properties, `}${tail}`) : flat;
  }

  /** A statement that calls `callee`, which starts its line. */
  call(callee: string, args: unknown[]): string {
    const flat = `${callee}(${args.map(literal).join(", ")});`;
    if (this.fits(flat)) return flat;
    const [leading, last] = [args.slice(0, -1), args.at(-1)];
    const head = `${callee}(${leading.map((arg) => `${literal(arg)}, `).join("")}`;
    const staysInLine = isObject(last) && !leading.some(isObject) && this.fits(`${head}{`);
    return staysInLine ? this.value(head, last, ");") : this.list(`${callee}(`, args, ");");
  }

  private list(open: string, values: unknown[], close: string): string {
    const items = values.map((value): [string, unknown] => ["", value]);
    return this.block(open, items, close);
  }

  private block(open: string, items: [label: string, value: unknown][], close: string): string {
    const margin = " ".repeat(open.length - open.trimStart().length);
    const lines = items.map(([label, value]) => this.value(margin + INDENT + label, value, ","));
    return [open, ...lines, margin + close].join("\n");
  }

  private fits(line: string): boolean {
    return line.length <= this.width;
  }
}
