import { createRequire } from "node:module";
import { resolve } from "node:path";
import type * as Prettier from "prettier";
import { codeOf, messageOf } from "../../provider/core";
import { oneLine } from "../messages";

function isInstalled(load: NodeJS.Require): boolean {
  try {
    // Resolving the main file would fail for a damaged copy too, and that deserves a warning.
    load.resolve("prettier/package.json");
    return true;
  } catch (error) {
    return codeOf(error) !== "MODULE_NOT_FOUND";
  }
}

/** What the project's own Prettier makes of a file's source. `undefined` if there is no such copy, or it fails. */
export async function formatAsProject(
  file: string,
  source: () => string,
  note: (message: string) => void,
): Promise<string | undefined> {
  const filepath = resolve(file);
  const load = createRequire(filepath);
  if (!isInstalled(load)) return undefined;
  try {
    const prettier = load("prettier") as typeof Prettier;
    const style = await prettier.resolveConfig(filepath, { editorconfig: true });
    // Babel's parser is the lighter one, but version 1 has none for TypeScript.
    const parser = prettier.version.startsWith("1.") ? "typescript" : "babel-ts";
    const text: unknown = await prettier.format(source(), { ...style, filepath, parser, requirePragma: false });
    if (typeof text !== "string" || text.trim() === "") throw new Error("it returned no text");
    return text;
  } catch (error) {
    const [reason = ""] = messageOf(error).split("\n");
    note(`The project's Prettier failed, so ${file} is laid out without it: ${oneLine(reason)}`);
    return undefined;
  }
}
