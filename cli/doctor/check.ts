import { oneLine } from "../messages";

export interface Check {
  /** Only `FAILED` affects the exit code. */
  result: "ok" | "warning" | "FAILED" | "skipped";
  name: string;
  detail: string;
}

export interface Section {
  title: string;
  checks: Check[];
}

/** A detail of several lines goes below its check. */
export function printed({ title, checks }: Section): string {
  const width = Math.max(...checks.map(({ name }) => name.length));
  const lines = checks.flatMap(({ result, name, detail }) => {
    const parts = detail.split("\n").map(oneLine);
    const head = `  ${result.padEnd(7)}  ${name.padEnd(width)}`;
    return parts.length === 1
      ? `${head}  ${parts[0]}`.trimEnd()
      : [head.trimEnd(), ...parts.map((part) => `${" ".repeat(13)}${part}`)];
  });
  return `${oneLine(title)}\n${lines.join("\n")}\n\n`;
}
