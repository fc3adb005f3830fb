import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import ts from "typescript";
import { scratchFolder } from "../support/fixtures";
import { checkout, linkPackages } from "./tools";

const filesIn = (folder: string, ending: string) =>
  readdirSync(join(checkout, folder), { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(ending) && !file.includes("node_modules"))
    .map((file) => join(folder, file));

const pages = ["README.md", ...filesIn("docs", ".md")];
const read = (page: string) => readFileSync(join(checkout, page), "utf8");
const fenced = /^ *```(\w*).*\n([^]*?)^ *```/gm;
const prose = (page: string) => read(page).replace(fenced, "");

test("every TypeScript block of the manual, and every example, compiles under strict against the built package", () => {
  const folder = scratchFolder();
  linkPackages(folder);
  const origins = new Map(filesIn("examples", ".ts").map((file) => [join(checkout, file), file]));
  for (const page of pages) {
    for (const { 1: language, 2: code, index, input } of read(page).matchAll(fenced)) {
      if (language !== "ts" && language !== "typescript") continue;
      const file = join(folder, `block-${origins.size}.ts`);
      // Blank lines in front make the compiler's line numbers those of the page.
      writeFileSync(file, "\n".repeat(input.slice(0, index).split("\n").length) + code);
      origins.set(file, page);
    }
  }
  expect([...origins.values()]).toEqual(expect.arrayContaining(["README.md", "examples/quickstart/index.ts"]));

  const program = ts.createProgram([...origins.keys()], {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.Preserve,
    moduleDetection: ts.ModuleDetectionKind.Force,
    lib: ["lib.es2023.d.ts"],
    types: ["node", "jest"],
  });
  const errors = ts.getPreEmitDiagnostics(program).map(({ file, start, messageText }) => {
    const place = file && `${origins.get(file.fileName)}:${file.getLineAndCharacterOfPosition(start).line + 1}`;
    return `${place}: ${ts.flattenDiagnosticMessageText(messageText, " ")}`;
  });
  expect(errors).toEqual([]);
});

/** As GitHub makes them from headings. */
function anchorsOf(page: string) {
  const headings = [...prose(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) => heading.toLowerCase());
  const slugs = headings.map((heading) => heading.replace(/[^\p{L}\p{N} _-]/gu, "").replaceAll(" ", "-"));
  return slugs.map((slug, at) => {
    const earlier = slugs.slice(0, at).filter((other) => other === slug).length;
    return earlier > 0 ? `${slug}-${earlier}` : slug;
  });
}

function leadsSomewhere(page: string, link: string) {
  const [path, anchor] = link.split("#");
  const target = path ? join(checkout, dirname(page), decodeURIComponent(path)) : join(checkout, page);
  if (!existsSync(target)) return false;
  return !anchor || !target.endsWith(".md") || anchorsOf(relative(checkout, target)).includes(anchor);
}

test("every relative link of the manual leads to a file and a heading that exist", () => {
  const links = pages.flatMap((page) =>
    [...prose(page).matchAll(/\]\((?!\w+:)([^)\s]+)[^)]*\)/g)].map(([, link]) => [page, link] as const),
  );
  expect(links).not.toEqual([]);
  expect(links.filter(([page, link]) => !leadsSomewhere(page, link)).map((pair) => pair.join(": "))).toEqual([]);
});
