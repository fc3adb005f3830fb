import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import ts from "typescript";
import { checkout } from "./tools";

const files = ["provider", "cli", "emulator"].flatMap((folder) =>
  readdirSync(join(checkout, folder), { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".ts"))
    .map((file) => join(folder, file)),
);

function importsOf(file) {
  const { importedFiles } = ts.preProcessFile(readFileSync(join(checkout, file), "utf8"), true, true);
  return importedFiles
    .filter(({ fileName }) => fileName.startsWith("."))
    .map(({ fileName }) => join(dirname(file), fileName.replace(/\.js$/, "")))
    .flatMap((stem) => [`${stem}.ts`, join(stem, "index.ts")].filter((candidate) => files.includes(candidate)));
}

test("no source file imports itself through other files, not even for a type", () => {
  const [finished, cycles] = [new Set(), []];
  function visit(file, path) {
    if (path.includes(file)) return void cycles.push([...path.slice(path.indexOf(file)), file].join(" > "));
    if (finished.has(file)) return;
    for (const next of importsOf(file)) visit(next, [...path, file]);
    finished.add(file);
  }
  for (const file of files) visit(file, []);
  expect(importsOf(join("cli", "main.ts"))).toContain(join("provider", "core", "index.ts"));
  expect(cycles).toEqual([]);
});
