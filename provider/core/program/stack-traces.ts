/**
 * Turns stack traces off, and gives the function that turns them on again. The SDK formats four for each property of
 * each resource, which is most of a constructor's time, and shows them only when asked to debug leaked promises. For
 * the line that declared a resource it sets a limit of its own.
 */
export function suspendStackTraces(): () => void {
  const { stackTraceLimit } = Error;
  if (!process.env.PULUMI_DEBUG_PROMISE_LEAKS) Error.stackTraceLimit = 0;
  return () => void (Error.stackTraceLimit = stackTraceLimit);
}
