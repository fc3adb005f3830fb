import { isAbsolute, relative, resolve, sep } from "node:path";
import { indented, listing } from "../../provider/core";
import { counted } from "../messages";
import type { ImportPlan } from "./plan";

const NAMES_SHOWN = 5;

export function countOf(plans: ImportPlan[]): number {
  return plans.reduce((sum, { additions }) => sum + additions.length, 0);
}

/** A line for each class: how many are added, and the first of their names. */
export function additionLines(plans: ImportPlan[]): string {
  const rows = plans.flatMap(({ account, additions }) =>
    [...account.inventory.keys()].flatMap((type) => {
      const added = additions.filter((addition) => addition.type === type);
      if (added.length === 0) return [];
      const members = added.reduce((sum, { entryCount }) => sum + entryCount, 0);
      const names = added.map(({ name }) => name);
      return {
        count: added.length.toLocaleString("en"),
        className: `${type.vendor.name}.${type.name}`,
        names: listing(names, NAMES_SHOWN) + (type.shape === "binding" ? ` (${counted(members, "membership")})` : ""),
      };
    }),
  );
  const width = (column: "count" | "className") => Math.max(...rows.map((row) => row[column].length));
  return indented(
    rows.map(
      (row) => `${row.count.padStart(width("count"))} ${row.className.padEnd(width("className"))}  ${row.names}`,
    ),
  );
}

/** Paragraphs on what is not imported. */
export function omissions(plans: ImportPlan[]): string[] {
  const managed = plans.reduce((sum, { account }) => sum + account.managed.length, 0);
  const leftOut = plans.flatMap((plan) => plan.leftOut);
  return [
    ...(managed > 0 ? [`Skipped ${counted(managed, "resource")} that the stack already manages.`] : []),
    ...(leftOut.length > 0 ? [`Left out, because a program cannot declare it:${indented(leftOut)}`] : []),
  ];
}

/** The line that loads a module from a program in the current folder. */
export function loadingLine(file: string): string {
  const path = relative(process.cwd(), resolve(file)).replace(/\.ts$/, "").replaceAll(sep, "/");
  return `import ${JSON.stringify(path.startsWith("../") || isAbsolute(path) ? path : `./${path}`)};`;
}
