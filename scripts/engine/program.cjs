// An engine built from its Go module has no Node language host, so programs are run inline.
const { readFileSync } = require("node:fs");
const { dirname, resolve } = require("node:path");
const ts = require("typescript");

/** Runs a TypeScript file afresh, and the files beside it that it imports. Gives its exports. */
function runFile(file, modules) {
  const compilerOptions = { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2022 };
  const { outputText } = ts.transpileModule(readFileSync(file, "utf8"), { compilerOptions });
  const load = (name) =>
    name.startsWith(".") ? runFile(resolve(dirname(file), `${name}.ts`), modules) : (modules[name] ?? require(name));
  const loaded = { exports: {} };
  new Function("module", "exports", "require", outputText)(loaded, loaded.exports, load);
  return loaded.exports;
}

/** A TypeScript file as an inline program of the Automation API. `modules` stand in for installed packages. */
function programFrom(file, modules = {}) {
  return async () => {
    const exported = runFile(file, modules);
    return typeof exported === "function" ? exported() : { ...exported };
  };
}

module.exports = { programFrom };
