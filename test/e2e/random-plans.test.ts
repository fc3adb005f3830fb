// The random histories of the plan's property test, through the built command on the real engine.
// `npm run soak` raises ENGINE_CASES, and PLAN_SEED changes the cases.
import { SEED } from "../cli/plan/drivers";
import { tapes } from "../cli/plan/scenario";
import { EMULATOR_OPTIONS, planTrial } from "../cli/plan/trial";
import { sourceOf } from "../support/declaration";
import { project } from "../support/project";

const CASES = Number(process.env.ENGINE_CASES ?? 4);

async function onRealEngine() {
  const { emulator, write, plan, up, pulumi } = await project(undefined, EMULATOR_OPTIONS);
  const flagsOf = ({ refresh = false } = {}) => (refresh ? ["--refresh"] : []);
  const errorOf = (program, run) => (write(sourceOf(program)), run().then(() => undefined, String));
  let resources;
  const driver = {
    up: (program, flags) => errorOf(program, () => up("--continue-on-error", ...flagsOf(flags))),
    preview: (program, flags) => errorOf(program, () => pulumi("preview", ...flagsOf(flags))),
    async plan(program, flags) {
      write(sourceOf(program));
      return JSON.parse((await plan("--format", "json", "--", "--continue-on-error", ...flagsOf(flags))).stdout);
    },
    async idOf(name) {
      resources ??= pulumi("stack", "export").then((text) => JSON.parse(text).deployment.resources);
      return (await resources).find(({ urn }) => urn.endsWith(`::${name}`))?.id;
    },
  };
  return { emulator, driver };
}

test.each([...tapes(SEED, CASES).entries()])("the plan equals what happens in random change %i", async (_, tape) => {
  const { emulator, driver } = await onRealEngine();
  const { told, real } = await planTrial(emulator, driver, tape);
  expect(told).toEqual(real);
});
