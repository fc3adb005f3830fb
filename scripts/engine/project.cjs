// A Pulumi project in a scratch folder, run as from a shell against an emulator, for the demo and the benchmarks.
const { spawn } = require("node:child_process");
const { once } = require("node:events");
const { mkdirSync, symlinkSync } = require("node:fs");
const { join, resolve } = require("node:path");
const { engineEnvironment, withLanguageHost } = require("./environment.cjs");

const checkout = resolve(__dirname, "../..");

/** No setting of a real account, and no proxy, may take part. */
function inheritedEnvironment(emulator) {
  const prefixes = ["SAAS_RBAC", "PULUMI", ...Object.keys(emulator.env).map((name) => name.split("_")[0])];
  const outside = new RegExp(`^(${prefixes.join("|")})_|^(https?|all)_proxy$`, "i");
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !outside.test(name)));
}

/** `pulumi` and `saasRbac` take a list of arguments and resolve to what was printed. An exit code that is not among `codes` rejects. */
function scratchProject(folder, emulator) {
  const cwd = join(folder, "project");
  mkdirSync(join(cwd, "node_modules"), { recursive: true });
  symlinkSync(checkout, join(cwd, "node_modules/pulumi-saas-rbac"), "junction");
  for (const scope of ["@pulumi", "@types", "typescript"])
    symlinkSync(join(checkout, "node_modules", scope), join(cwd, "node_modules", scope), "junction");
  const env = withLanguageHost({
    // Checking types again at every run would take most of its time.
    PULUMI_NODEJS_TRANSPILE_ONLY: "true",
    ...inheritedEnvironment(emulator),
    ...engineEnvironment(folder),
    ...emulator.env,
  });

  async function run(program, args, { variables, echo, codes = [0] } = {}) {
    const child = spawn(program, args, { cwd, env: { ...env, ...variables }, stdio: ["ignore", "pipe", "pipe"] });
    const printed = { stdout: "", stderr: "" };
    for (const name of ["stdout", "stderr"]) {
      child[name].setEncoding("utf8").on("data", (text) => (printed[name] += text));
      if (echo) child[name].pipe(process[name]);
    }
    const [code] = await once(child, "close");
    if (!codes.includes(code))
      throw new Error(`${args.join(" ")} exited with ${code}:\n${printed.stdout}${printed.stderr}`);
    return printed.stdout;
  }

  return {
    cwd,
    pulumi: (args, options) => run("pulumi", [...args, "--non-interactive"], options),
    saasRbac: (args, { nodeFlags = [], ...options } = {}) =>
      run(process.execPath, [...nodeFlags, join(checkout, "dist/cli/main.js"), ...args], options),
  };
}

module.exports = { checkout, scratchProject };
