// Gives an inline program what a process of its own would: its own variables and its own uncaught errors.
import { AsyncLocalStorage } from "node:async_hooks";
import { runInThisContext } from "node:vm";

export type Program = () => unknown;
export type Env = Record<string, string | undefined>;

const running = new AsyncLocalStorage<Env>();
const visible = (shared: Env) => ({ ...shared, ...running.getStore() });

process.env = new Proxy(process.env, {
  get: (shared, name: string) => (name in (running.getStore() ?? {}) ? running.getStore()! : shared)[name],
  set: (shared, name, value) => Reflect.set(shared, name, value),
  has: (shared, name) => name in visible(shared),
  ownKeys: (shared) => Object.keys(visible(shared)),
  getOwnPropertyDescriptor: (shared, name) => Reflect.getOwnPropertyDescriptor(visible(shared), name),
});

// Pulumi listens for a program's uncaught errors on `process`, which under Jest is a copy that hears nothing.
// Left alone, they would fail the test file and not the operation.
const realProcess = runInThisContext("process");
const listeners = new WeakMap<object, (error: unknown) => void>();
const pulumiRun = () => globalThis.asyncLocalStorage?.getStore();

process.on("newListener", (event, listener) => {
  const run = pulumiRun();
  if (run && event === "unhandledRejection" && !listeners.has(run)) listeners.set(run, listener);
});

// Replacing `emit` would not last: Jest puts the original back each time that it writes a file to its cache.
for (const event of ["unhandledRejection", "uncaughtException"]) {
  const ofJest = realProcess.listeners(event);
  const route = (error, ...rest) => {
    const ofProgram = listeners.get(pulumiRun());
    if (ofProgram) ofProgram(error);
    else for (const listener of ofJest) listener(error, ...rest);
  };
  realProcess.removeAllListeners(event).on(event, route);
  afterAll(() => {
    realProcess.off(event, route);
    for (const listener of ofJest) realProcess.on(event, listener);
  });
}

export function inline(program: Program, env: Env) {
  return async () => (await running.run(env, program)) as object;
}
