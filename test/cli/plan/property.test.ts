// The plan must equal what happens. PLAN_SEED and PLAN_CASES change the cases; PLAN_CASE runs one of them.
import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import { startEmulator } from "../../../emulator";
import { fastStack } from "../../support/fast-stack";
import { scratchFolder, writes } from "../../support/fixtures";
import { changesBetween, changesTold, snapshot } from "./effective";
import { planFor } from "./planning";
import { Scenario, tapes } from "./scenario";

const SEED = Number(process.env.PLAN_SEED ?? 20261219);
const CASES = Number(process.env.PLAN_CASES ?? 300);
/** A case spends most of its time waiting for a batch. */
const AT_ONCE = 12;

/** Bindings that can be targeted without a role that is yet to be made. */
function someTargets(scenario, stack, program) {
  const isBinding = (name) => name.startsWith("binding");
  const isReady = (name) => !program[name]?.args.roleId.name || stack.state.has(program[name].args.roleId.name);
  return [...new Set([...stack.state.keys(), ...Object.keys(program)])].filter(
    (name) => isBinding(name) && isReady(name) && scenario.chance(60),
  );
}

async function play(tape, folder) {
  const emulator = await startEmulator({ adobe: { userLookupsPerMinute: 0, groupLookupsPerMinute: 0 } });
  try {
    const stack = fastStack(emulator, { env: { SAAS_RBAC_LOCK_DIR: mkdtempSync(join(folder, "locks-")) } });
    const scenario = new Scenario(emulator, tape);
    const first = scenario.program();
    await stack.up(first);
    scenario.meddle(stack.id);
    for (let edits = 1 + (scenario.next() % 4); edits > 0; edits--) scenario.edit();
    const program = scenario.program();
    if (scenario.chance(40)) await stack.refresh();
    const target = scenario.chance(15) ? someTargets(scenario, stack, program) : undefined;

    const before = snapshot(emulator);
    const plan = await planFor({ emulator, stack }, program, { target });
    const written = writes(emulator);
    const error = await stack.up(program, { continueOnError: true, target }).then(() => undefined, String);
    const about = JSON.stringify({ first, program, target, error, refused: plan.refused });
    return {
      told: { about, ...changesTold(plan), isRefused: plan.refused.length > 0, unknown: plan.unknown, written },
      real: {
        about,
        ...changesBetween(before, snapshot(emulator)),
        isRefused: error !== undefined,
        unknown: [],
        written: [],
      },
    };
  } catch (error) {
    return { told: { error: error.stack }, real: { people: [] } };
  } finally {
    await emulator.close();
  }
}

test(
  `the plan equals what happens in ${CASES} random changes`,
  async () => {
    const folder = scratchFolder();
    const queue = [...tapes(SEED, CASES).entries()].filter(
      ([at]) => String(at) === (process.env.PLAN_CASE ?? String(at)),
    );
    const results = [];
    const work = async () => {
      for (let next = queue.shift(); next; next = queue.shift())
        results.push({ at: next[0], ...(await play(next[1], folder)) });
    };
    await Promise.all(Array.from({ length: AT_ONCE }, work));

    const wrong = results.filter(({ told, real }) => JSON.stringify(told) !== JSON.stringify(real));
    const cases = wrong.map(({ at }) => at);
    expect({ cases, ...wrong[0]?.told }).toEqual({ cases: [], ...wrong[0]?.real });
    const share = (test) => results.filter(({ real }) => test(real)).length / results.length;
    expect(share(({ people }) => people.length > 0)).toBeGreaterThan(0.4);
    expect(share(({ isRefused }) => isRefused)).toBeGreaterThan(0.01);
  },
  60_000 + CASES * 2000,
);
