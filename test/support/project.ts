import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { engineEnvironment, withLanguageHost } from "../../scripts/engine/environment.cjs";
import { saasRbac } from "../cli/audit/command-line";
import { checkout, linkPackages } from "../package/tools";
import { emulated, scratchFolder } from "./fixtures";
import { shell } from "./shell";

/** A project for commands that run Pulumi themselves: a copy of an example, or an empty one for `write`. */
export async function project(example?: string, options = {}) {
  const [emulator, workDir] = [await emulated(options), scratchFolder()];
  if (example) cpSync(join(checkout, "examples", example), workDir, { recursive: true });
  else
    writeFileSync(
      join(workDir, "Pulumi.yaml"),
      "name: access\nruntime:\n  name: nodejs\n  options: { typescript: false }\n",
    );
  linkPackages(workDir);
  const env = withLanguageHost({
    ...engineEnvironment(scratchFolder()),
    ...emulator.env,
    SAAS_RBAC_LOCK_DIR: scratchFolder(),
    PULUMI_NODEJS_TRANSPILE_ONLY: "true",
  });
  const pulumi = shell(workDir, env);
  await pulumi("stack", "init", "dev");
  const write = (code) =>
    writeFileSync(
      join(workDir, "index.js"),
      `const pulumi = require("@pulumi/pulumi"), rbac = require("pulumi-saas-rbac"), made = {};\n${code}`,
    );
  const run = (...args) => saasRbac({ env, workDir }, ...args);
  const plan = (...args) => run("plan", ...args);
  const up = (...flags) => pulumi("up", "--yes", "--skip-preview", ...flags);
  return { emulator, workDir, env, pulumi, write, run, plan, up };
}
