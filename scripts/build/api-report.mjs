// Writes api/ from dist/: all that users' programs, settings and scripts depend on. `--check` only compares.
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { CompilerState, Extractor, ExtractorConfig } from "@microsoft/api-extractor";
import { format } from "prettier";

const root = fileURLToPath(new URL("../..", import.meta.url));
const load = createRequire(join(root, "package.json"));
const options = { check: { type: "boolean" }, folder: { type: "string", default: join(root, "api") } };
const { check, folder } = parseArgs({ options }).values;

function typeReports(scratch) {
  const entries = Object.values(load("./package.json").exports).flatMap(({ types }) => types ?? []);
  const compilerOptions = { module: "node16", target: "es2022", strict: true, skipLibCheck: true, types: ["node"] };
  const quiet = { default: { logLevel: "none" } };
  const reports = entries.map((entry) => {
    const name = basename(entry.replace(/(\/index)?\.d\.ts$/, ""));
    const config = ExtractorConfig.prepare({
      packageJsonFullPath: join(root, "package.json"),
      configObject: {
        projectFolder: root,
        mainEntryPointFilePath: join(root, entry),
        compiler: { overrideTsconfig: { compilerOptions, files: entries } },
        newlineKind: "lf",
        apiReport: {
          enabled: true,
          reportFileName: name,
          reportFolder: scratch,
          reportTempFolder: scratch,
          includeForgottenExports: true,
        },
        messages: { extractorMessageReporting: quiet, tsdocMessageReporting: quiet },
      },
    });
    return { file: `${name}.api.md`, config };
  });
  const compilerState = CompilerState.create(reports[0].config);
  return reports.map(async ({ file, config }) => {
    Extractor.invoke(config, { compilerState, localBuild: true, messageCallback: (note) => (note.handled = true) });
    // Without these notes, a change to a comment leaves the report as it is.
    const text = readFileSync(join(scratch, file), "utf8").replace(/^ *\/\/ (@public.*|\(undocumented\))\n/gm, "");
    return [file, await format(text, { ...load("./package.json").prettier, parser: "markdown" })];
  });
}

function settingsReport() {
  const { findSettings } = load("./dist/provider/core/settings/read.js");
  const { packageSettings } = load("./dist/provider/core/settings/package.js");
  const { vendors } = load("./dist/provider/vendors.js");
  return [...vendors, packageSettings].flatMap((namespace) =>
    findSettings(namespace, { config: {}, env: {} }).map(({ key, configKey, variable, required }) => {
      const fallback = namespace.settings.shape[key].safeParse(undefined).data;
      const notes = [
        required ? "required" : "optional",
        namespace.secrets.includes(key) && "secret",
        fallback !== undefined && `default ${JSON.stringify(fallback)}`,
      ];
      return `${configKey} ${variable} (${notes.filter(Boolean).join(", ")})`;
    }),
  );
}

function commandReport(command, path = command.name()) {
  const flags = command.options.map(({ flags, mandatory, argChoices, defaultValue }) => {
    const notes = [
      mandatory && "required",
      argChoices?.join(" | "),
      defaultValue !== undefined && `default ${JSON.stringify(defaultValue)}`,
    ].filter(Boolean);
    return `  ${flags}${notes.length > 0 ? ` (${notes.join(", ")})` : ""}`;
  });
  const inner = command.commands.flatMap((child) => commandReport(child, `${path} ${child.name()}`));
  return [`${path} ${command.usage()}`, ...flags, ...inner];
}

const scratch = mkdtempSync(join(tmpdir(), "saas-rbac-api-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));
const reports = [
  ...(await Promise.all(typeReports(scratch))),
  ["settings.txt", `${settingsReport().join("\n")}\n`],
  ["cli.txt", `${commandReport(load("./dist/cli/program.js").program()).join("\n")}\n`],
];

for (const [name, text] of reports) {
  const file = join(folder, name);
  if (existsSync(file) && readFileSync(file, "utf8") === text) continue;
  if (check) {
    console.error(`${name} is out of date. If the change is meant, run \`npm run api\` and commit api/.`);
    process.exitCode = 1;
  } else {
    mkdirSync(folder, { recursive: true });
    writeFileSync(file, text);
    console.error(`Wrote ${name}.`);
  }
}
