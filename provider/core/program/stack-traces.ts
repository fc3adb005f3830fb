/**
 * Turns stack traces off, and returns the function that turns them on again. The SDK formats four traces for each
 * property of each resource, which takes most of a constructor's time, and it shows them only when debugging leaked
 * promises. The line that declared a resource is still recorded, because the SDK sets its own limit for that.
 */
export function suspendStackTraces(): () => void {
  const { stackTraceLimit } = Error;
  if (!process.env.PULUMI_DEBUG_PROMISE_LEAKS) Error.stackTraceLimit = 0;
  return () => void (Error.stackTraceLimit = stackTraceLimit);
}
