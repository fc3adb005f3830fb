import js from "@eslint/js";
import globals from "globals";
import ts from "typescript-eslint";

const source = ["provider/**/*.ts", "cli/**/*.ts", "emulator/**/*.ts"];

export default ts.config(
  { ignores: ["dist", "coverage"] },
  js.configs.recommended,
  ts.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ["**/*.js", "**/*.cjs"], rules: { "@typescript-eslint/no-require-imports": "off" } },
  {
    files: source,
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
  },
);
