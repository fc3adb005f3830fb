// TypeScript has no way to re-export a module, with its types, and load it only when it is used.
import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";

/** Files of nothing but re-exports, of which one process needs only some. */
const INDEXES = ["provider/index", "provider/core/index"];

const HEAD = `"use strict";
// Written by scripts/build/lazy-exports.mjs.
Object.defineProperty(exports, "__esModule", { value: true });
function lazy(name, load) {
  const set = (value) => Object.defineProperty(exports, name, { value, writable: true });
  Object.defineProperty(exports, name, { get: () => set(load())[name], set });
}
`;

/** Each value that the file exports: its name, and an expression that loads it. */
function exportsOf(file) {
  const ts = createRequire(import.meta.url)("typescript");
  const { statements } = ts.createSourceFile(file, readFileSync(file, "utf8"), ts.ScriptTarget.Latest);
  return statements.flatMap((statement) => {
    const { exportClause: clause, moduleSpecifier: from, isTypeOnly } = statement;
    if (!clause || !from) throw new Error(`${file} may only re-export by name, since it is built to load lazily.`);
    if (isTypeOnly) return [];
    const loaded = `require(${JSON.stringify(from.text)})`;
    if (ts.isNamespaceExport(clause)) return [[clause.name.text, loaded]];
    const values = clause.elements.filter((element) => !element.isTypeOnly);
    return values.map(({ name, propertyName = name }) => [name.text, `${loaded}.${propertyName.text}`]);
  });
}

/** Replaces the compiler's output for each index with one that loads an export at its first use. */
export function makeExportsLazy() {
  for (const index of INDEXES.filter((name) => existsSync(`${name}.ts`))) {
    // Node finds the names that an ES module may import by looking for such assignments.
    const lines = exportsOf(`${index}.ts`).map(
      ([name, load]) => `exports.${name} = undefined;\nlazy("${name}", () => ${load});\n`,
    );
    writeFileSync(`dist/${index}.draft`, HEAD + lines.join(""));
    renameSync(`dist/${index}.draft`, `dist/${index}.js`);
  }
}
