// Jest compiles every module again for each test file, with a function that V8 keeps no cache for. A script can be run
// in any number of contexts, so here a worker compiles each module once. Every test file still runs it afresh.
const vm = require("node:vm");

const { compileFunction } = vm;
const compiled = new Map();

/** The contexts of test files. What else is compiled is left to Node. */
const sandboxes = new WeakSet();

// With this flag `import()` works in a test file, through a callback that belongs to that file alone.
const canShare = !("SourceTextModule" in vm);

vm.compileFunction = function (code, parameters, options) {
  if (!canShare || !sandboxes.has(options?.parsingContext)) return compileFunction(code, parameters, options);
  const { filename, parsingContext } = options;
  if (compiled.get(filename)?.code !== code) {
    const source = `(function (${parameters}) {\n${code.replace(/^#!/, "//")}\n})`;
    compiled.set(filename, { code, script: new vm.Script(source, { filename, lineOffset: -1 }) });
  }
  return compiled.get(filename).script.runInContext(parsingContext);
};

module.exports = { sandboxes };
