// Runs the random histories below the engine, many at a time.
import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import { startEmulator } from "../../../emulator";
import { fastStack } from "../../support/fast-stack";
import { scratchFolder } from "../../support/fixtures";
import { applyFor } from "../apply/applying";
import { planFor } from "./planning";
import { tapes } from "./scenario";
import { EMULATOR_OPTIONS } from "./trial";

export const SEED = Number(process.env.PLAN_SEED ?? 20261219);
/** A case spends most of its time waiting for a batch. */
const AT_ONCE = 12;

const errorOf = (operation) => operation.then(() => undefined, String);

function driverOf(emulator, stack) {
  const refreshed = async (refresh, work) => (refresh && (await stack.refresh()), work());
  return {
    emulator,
    stack,
    up: (program, { target } = {}) => errorOf(stack.up(program, { continueOnError: true, target })),
    preview: (program, { target }) => errorOf(stack.previewJson(program, { target })),
    plan: (program, { refresh, target }) => refreshed(refresh, () => planFor({ emulator, stack }, program, { target })),
    apply: (program, reviewed) => applyFor({ emulator, stack }, program, { reviewed, limit: { percent: 100 } }),
    idOf: (name) => stack.state.get(name)?.id,
    /** Bindings that need no role which is yet to be made. */
    targets(program) {
      const isReady = (name) =>
        JSON.stringify(program[name] ?? {})
          .match(/role\d+/g)
          ?.every((key) => stack.state.has(key)) ?? true;
      const names = new Set([...stack.state.keys(), ...Object.keys(program)]);
      return [...names].filter((name) => name.startsWith("binding") && isReady(name));
    },
  };
}

/** PLAN_CASE runs one of the cases. Every case's `shown` must equal its `real`. Gives the share of the cases that had a kind. */
export async function expectTrialsToPass(count: number, trial) {
  const folder = scratchFolder();
  const queue = [...tapes(SEED, count).entries()].filter(
    ([at]) => String(at) === (process.env.PLAN_CASE ?? String(at)),
  );
  const results = [];
  const play = async (tape) => {
    const emulator = await startEmulator(EMULATOR_OPTIONS);
    try {
      const stack = fastStack(emulator, { env: { SAAS_RBAC_LOCK_DIR: mkdtempSync(join(folder, "locks-")) } });
      return await trial(emulator, driverOf(emulator, stack), tape);
    } catch (error) {
      return { shown: { error: error.stack }, real: {}, kinds: [] };
    } finally {
      await emulator.close();
    }
  };
  const work = async () => {
    for (let next = queue.shift(); next; next = queue.shift()) results.push({ at: next[0], ...(await play(next[1])) });
  };
  await Promise.all(Array.from({ length: AT_ONCE }, work));

  const wrong = results.filter(({ shown, real }) => JSON.stringify(shown) !== JSON.stringify(real));
  const cases = wrong.map(({ at }) => at);
  expect({ cases, ...wrong[0]?.shown }).toEqual({ cases: [], ...wrong[0]?.real });
  return (kind) => results.filter(({ kinds }) => kinds.includes(kind)).length / results.length;
}
