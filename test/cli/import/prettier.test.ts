import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { checkout, run, tool } from "../../package/tools";
import { emulated, scratchFolder } from "../../support/fixtures";
import { seedAccount } from "../../support/seeded-account";
import { declaredBy } from "./importing";
import { runImport } from "./running";

const COPY = "infra/node_modules/prettier";
const copyOf = (version: string, code: string) => ({
  [`${COPY}/package.json`]: JSON.stringify({ name: "prettier", version }),
  [`${COPY}/index.js`]: `exports.version = "${version}"; ${code}`,
});

async function account() {
  const emulator = await emulated();
  seedAccount(emulator);
  return emulator;
}

/** Imports into a folder below the working one, which has these files and, with `real`, the checkout's Prettier. */
async function imported({ env }, { files = {}, real = false }: { files?: object; real?: boolean } = {}) {
  const workDir = scratchFolder();
  mkdirSync(join(workDir, dirname(COPY)), { recursive: true });
  if (real) symlinkSync(join(checkout, "node_modules/prettier"), join(workDir, COPY), "junction");
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(workDir, name)), { recursive: true });
    writeFileSync(join(workDir, name), content);
  }
  const { code, stderr } = await runImport({ workDir, env }, "--out", "infra/access.ts");
  expect(code).toBe(0);
  const file = join(workDir, "infra/access.ts");
  return { file, stderr, text: readFileSync(file, "utf8") };
}

let plain: Promise<string>;
/** The module without Prettier. Every `account()` is the same, so one run of the command serves all tests. */
const plainText = (emulator) => (plain ??= imported(emulator).then(({ text }) => text));

test("without Prettier, the module is what Prettier would make of it at 120 columns", async () => {
  const emulator = await account();
  for (let n = 0; n < 30; n++) emulator.periscope.addUser({ email: `${"u".repeat(n + 1)}@example.com` });

  const without = await imported(emulator);

  expect(without.stderr).toBe("");
  expect(without.text).toBe(
    (await imported(emulator, { real: true, files: { ".prettierrc": "printWidth: 120" } })).text,
  );
});

test.each([
  ["its defaults", {}, /^import \{\n {2}adobe,/m],
  ["its config", { ".prettierrc": "singleQuote: true\nsemi: false" }, /from 'pulumi-saas-rbac'\n/],
  ["its .editorconfig", { ".editorconfig": "[*.ts]\nindent_style = tab" }, /^\tadobe,/m],
])("the Prettier nearest to the module formats it, with %s", async (_, files, sign) => {
  const emulator = await account();

  const { file, text, stderr } = await imported(emulator, { real: true, files });

  expect(stderr).toBe("");
  expect(text).toMatch(sign);
  expect((await run(tool("prettier"), [file], { cwd: dirname(file) })).stdout).toBe(text);
  expect(declaredBy(text)).toEqual(declaredBy(await plainText(emulator)));
});

test.each([
  ["1.19.1", "typescript"],
  ["2.8.8", "babel-ts"],
])("version %s, which formats at once, is asked for its %s parser", async (version, parser) => {
  const code = `
    exports.resolveConfig = async () => ({ parser: "babel" });
    exports.format = (source, { parser }) => source + "// " + parser;`;

  expect((await imported(await account(), { files: copyOf(version, code) })).text).toMatch(new RegExp(`// ${parser}$`));
});

test.each([
  ["a config that cannot be read", { real: true, files: { ".prettierrc.json": "{" } }, ".prettierrc.json"],
  ["a plugin that is missing", { real: true, files: { ".prettierrc": "plugins: [absent-plugin]" } }, "absent-plugin"],
  ["a copy without its code", { files: { [`${COPY}/package.json`]: "{}" } }, "Cannot find module"],
  ["a copy that throws", { files: copyOf("3.0.0", 'throw new Error("Node is too old\\nat somewhere")') }, "too old"],
  [
    "a copy that gives nothing",
    { files: copyOf("3.0.0", "exports.resolveConfig = exports.format = () => null") },
    "no text",
  ],
])("%s costs only the project's style, and gets a note", async (_, project, reason) => {
  const emulator = await account();

  const { text, stderr } = await imported(emulator, project);

  expect(stderr).toMatch(/^The project's Prettier failed, so infra\/access\.ts is laid out without it: .*\n$/);
  expect(stderr).toContain(reason);
  expect(text).toBe(await plainText(emulator));
});
