// Pulumi's SDK loads TypeScript and npm, which would be most of what a test file loads. Here they load on first use.
/* global jest */
for (const name of ["serializeClosure", "codePaths"]) {
  const path = `@pulumi/pulumi/runtime/closure/${name}`;
  const later =
    (_, exported) =>
    (...args) =>
      jest.requireActual(path)[exported](...args);
  jest.doMock(path, () => new Proxy({}, { get: later }));
}

// The SDK takes a stack trace for each of its promises, which Jest then maps to the sources frame by frame.
// It shows them only when this variable is set.
if (!process.env.PULUMI_DEBUG_PROMISE_LEAKS) {
  const path = "@pulumi/pulumi/runtime/debuggable";
  jest.doMock(path, () => {
    const actual = jest.requireActual(path);
    function debuggablePromise(...args) {
      const { stackTraceLimit } = Error;
      Error.stackTraceLimit = 0;
      try {
        return actual.debuggablePromise(...args);
      } finally {
        Error.stackTraceLimit = stackTraceLimit;
      }
    }
    return { ...actual, __esModule: true, debuggablePromise };
  });
}
