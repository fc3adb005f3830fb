// Lints `[file, code]` pairs from stdin with the project's config, which Jest cannot load, and prints the messages.
import { json } from "node:stream/consumers";
import { ESLint } from "eslint";
import ts from "typescript-eslint";

// The files do not exist, so the compiler cannot know their types.
const eslint = new ESLint({ overrideConfig: ts.configs.disableTypeChecked });
const messages = [];
for (const [filePath, code] of await json(process.stdin)) {
  const [result] = await eslint.lintText(code, { filePath });
  messages.push(result.messages.map(({ message }) => message));
}
console.log(JSON.stringify(messages));
