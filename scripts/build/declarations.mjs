import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { posix } from "node:path";

/** The declaration files that the entry points in package.json reach. */
function publicDeclarations({ exports }) {
  const reached = new Set(Object.values(exports).flatMap(({ types }) => (types ? [posix.normalize(types)] : [])));
  for (const file of reached) {
    for (const [, name] of readFileSync(file, "utf8").matchAll(/(?:from |import\(?\s*)"(\.[^"]*)"/g)) {
      const stem = posix.join(posix.dirname(file), name.replace(/\.js$/, ""));
      const found = [`${stem}.d.ts`, posix.join(stem, "index.d.ts")].find((path) => existsSync(path));
      if (found) reached.add(found);
    }
  }
  return reached;
}

/** Keeps the other declaration files, and the record of the last build, out of the tarball. They stay in dist/. */
export function ignoreInternalFiles() {
  const shipped = publicDeclarations(JSON.parse(readFileSync("package.json", "utf8")));
  const internal = readdirSync("dist", { recursive: true })
    .map((file) => file.replaceAll("\\", "/"))
    .filter((file) => /\.(d\.ts|tsbuildinfo)$/.test(file) && !shipped.has(`dist/${file}`));
  writeFileSync("dist/.npmignore", internal.map((file) => `/${file}\n`).join(""));
}
