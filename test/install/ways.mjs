// Installs the package as new users do, outside the checkout, and deploys with each install.
// It needs the registry, which tests under Jest may not reach.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { after, before, describe, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { promisify } from "node:util";
import semver from "semver";
import { engineEnvironment } from "../../scripts/engine/environment.cjs";

const checkout = fileURLToPath(new URL("../..", import.meta.url));
const manifest = JSON.parse(readFileSync(join(checkout, "package.json"), "utf8"));
const [oldestNode, oldestNode22] = manifest.engines.node.split("||").map((range) => semver.minVersion(range).version);
const oldestSdk = semver.minVersion(manifest.peerDependencies["@pulumi/pulumi"]).version;

const scratch = mkdtempSync(join(tmpdir(), "saas-rbac-installs-"));
const source = join(scratch, "packing", "source");

// `npm run` passes on its own settings, and a PATH that would offer the checkout's tools.
const cleanEnv = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(npm_[a-z]|NODE_TEST_)/.test(name))),
  PATH: process.env.PATH.split(delimiter)
    .filter((folder) => !folder.includes("node_modules"))
    .join(delimiter),
};

async function run(cwd, [program, ...args], env = cleanEnv) {
  try {
    return (await promisify(execFile)(program, args, { cwd, env, timeout: 900_000 })).stdout.trim();
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`, { cause: error });
  }
}

function write(file, content) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, JSON.stringify(content, null, 2));
}

/** A repository of the working tree, so that uncommitted work is tested and the checkout is left alone. */
async function copySource() {
  const files = (await run(checkout, ["git", "ls-files", "--cached", "--others", "--exclude-standard"])).split("\n");
  for (const file of files) if (existsSync(join(checkout, file))) cpSync(join(checkout, file), join(source, file));
  const author = ["-c", "user.name=Test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false"];
  for (const args of [["init"], ["add", "."], [...author, "commit", "-m", "Copy"]]) await run(source, ["git", ...args]);
}

async function pack() {
  // One folder up, so that the copy finds the compiler but keeps a build cache of its own.
  symlinkSync(join(checkout, "node_modules"), join(source, "../node_modules"), "junction");
  await run(source, ["npm", "pack", "--pack-destination", scratch]);
  return `file:${join(scratch, `${manifest.name}-${manifest.version}.tgz`)}`;
}

let packed;
const tarball = () => (packed ??= pack());

/** What `pulumi new typescript` writes: it has neither skipLibCheck nor esModuleInterop. */
const pulumiNew = {
  strict: true,
  outDir: "bin",
  target: "es2020",
  module: "commonjs",
  moduleResolution: "node",
  sourceMap: true,
  experimentalDecorators: true,
  pretty: true,
  noFallthroughCasesInSwitch: true,
  noImplicitReturns: true,
  forceConsistentCasingInFileNames: true,
};
const nodeNext = { strict: true, outDir: "bin", target: "es2022", module: "nodenext", types: ["node"] };

const ways = {
  "a git URL with npm, an ES module, nodenext, the newest Node and SDK": {
    tools: ["node@latest"],
    from: () => `git+${pathToFileURL(source)}`,
    packages: { "@pulumi/pulumi": "latest", typescript: "^6", "@types/node": "latest" },
    install: ["npm", "install", "--engine-strict"],
    type: "module",
    compilerOptions: nodeNext,
  },
  "the tarball with npm, CommonJS, the tsconfig.json of `pulumi new`, the oldest Node and SDK": {
    tools: [`node@${oldestNode}`],
    from: tarball,
    packages: { "@pulumi/pulumi": oldestSdk, typescript: "^5", "@types/node": "^20" },
    install: ["npm", "install", "--engine-strict"],
    type: "commonjs",
    compilerOptions: pulumiNew,
  },
  "the tarball with pnpm, a workspace's sub-package with its dependencies at the root, Node 22": {
    tools: [`node@${oldestNode22}`, "pnpm@10"],
    from: tarball,
    packages: { "@pulumi/pulumi": "latest", typescript: "^5", "@types/node": "^22" },
    install: ["pnpm", "install"],
    subPackage: "packages/access",
    type: "commonjs",
    compilerOptions: nodeNext,
  },
};

async function tryOut(t, { tools, from, packages, install, subPackage, type, compilerOptions }) {
  const folder = mkdtempSync(join(scratch, "way-"));
  const [toolbox, root] = [join(folder, "tools"), join(folder, "project")];
  const program = join(root, subPackage ?? "");

  write(join(toolbox, "package.json"), { private: true });
  await run(toolbox, ["npm", "install", ...tools]);
  const engine = engineEnvironment(folder, cleanEnv);
  const bins = [toolbox, root].map((place) => join(place, "node_modules/.bin"));
  const env = { ...cleanEnv, ...engine, PATH: [...bins, engine.PATH].join(delimiter) };

  const dependencies = { ...packages, [manifest.name]: await from() };
  write(join(root, "package.json"), { name: "project", private: true, type, dependencies });
  if (subPackage) {
    write(join(root, "pnpm-workspace.yaml"), { packages: [subPackage] });
    write(join(program, "package.json"), { name: "access", private: true, type });
  }
  await run(root, install, env);
  const versions = "`Node ${process.version}, @pulumi/pulumi ${require('@pulumi/pulumi/package.json').version}`";
  t.diagnostic(await run(program, ["node", "--print", versions], env));

  cpSync(fileURLToPath(new URL("project", import.meta.url)), program, { recursive: true });
  write(join(program, "tsconfig.json"), { compilerOptions, files: ["index.ts", "deploy.ts", "mocked.ts"] });
  await run(program, ["tsc"], env);

  const offline = { ...env, NODE_OPTIONS: `--require ${JSON.stringify(join(checkout, "test/support/loopback.cjs"))}` };
  // A program that waits for something that never comes ends without an error, so each says that it got to its end.
  for (const script of ["bin/mocked.js", "bin/deploy.js"]) {
    assert.match(
      await run(program, ["node", script], { ...offline, SAAS_RBAC_LOCK_DIR: join(folder, "locks") }),
      /done$/,
    );
  }
}

describe("compiles, runs under mocks, deploys, refreshes, destroys and has its CLI", { concurrency: true }, () => {
  before(copySource);
  after(() => rmSync(scratch, { recursive: true, force: true }));
  for (const [name, way] of Object.entries(ways)) test(name, (t) => tryOut(t, way));
});
