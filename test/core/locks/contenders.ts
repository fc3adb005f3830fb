import { fork } from "node:child_process";
import { on, once } from "node:events";
import { chmodSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createLock } from "../../../provider/core/locks";

const root = mkdtempSync(join(tmpdir(), "locks-test-"));
chmodSync(root, 0o755);
const children = [];

afterAll(async () => {
  await Promise.all(children.map((child) => child.kill()));
  rmSync(root, { recursive: true });
});

export const newFolder = () => mkdtempSync(join(root, "folder-"));

export function take(options, key = "manifest") {
  return createLock({ timeoutMs: 60_000, notify() {}, ...options })({ key, label: "the manifest" });
}

export const aborted = (signal) => (signal.aborted ? Promise.resolve() : once(signal, "abort"));

/** A real process with a lock of its own. `notice` resolves once it says that it is waiting. */
export async function contender(options, env = {}) {
  const child = fork(join(__dirname, "contender.cjs"), [JSON.stringify(options)], { env: { ...process.env, ...env } });
  const exited = once(child, "exit");
  async function answer(matches) {
    for await (const [message] of on(child, "message")) if (matches(message)) return message;
  }
  let calls = 0;
  const other = {
    child,
    exited,
    notice: answer((message) => message.notice).then(({ notice }) => notice),
    async ask(command, ...args) {
      const id = ++calls;
      child.send({ id, command, args });
      const { value, error } = await answer((message) => message.id === id);
      if (error) throw new Error(error);
      return value;
    },
    async kill() {
      child.kill("SIGKILL");
      await exited;
    },
  };
  children.push(other);
  await Promise.race([answer(({ id }) => id === 0), exited.then(() => Promise.reject(new Error("Build first.")))]);
  return other;
}
