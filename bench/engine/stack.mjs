import { strictEqual } from "node:assert";
import { resolve } from "node:path";
import { withProject } from "./project.mjs";

export const LATENCY_MS = 100;

/** Gives `work` an empty stack for mParticle roles. */
export function withStack(contender, profileFolder, work) {
  const program = new URL("program.cjs", import.meta.url);
  const host = contender === "package" ? undefined : new URL(`${contender}.cjs`, import.meta.url);
  return withProject({ program, host }, ({ emulator, operate, probe }) => {
    async function checked(run, operation, variables, profile) {
      emulator.mparticle.options.maxRoles = operation.roles;
      const limit = { MPARTICLE_ROLE_LIMIT: String(operation.roles) };
      const result = await run({ contender, ...operation }, { ...limit, ...variables }, profile);
      if (contender !== "floor") strictEqual(emulator.mparticle.roles.length, operation.roles);
      return result;
    }

    function prepare(roles) {
      emulator.mparticle.options.requestsPerMinute = 0;
      const quickly = { PULUMI_SKIP_CHECKPOINTS: "true", MPARTICLE_REQUESTS_PER_MINUTE: "100000" };
      return checked(operate, { verb: "up", roles, parallel: roles, expected: { create: roles + 1 } }, quickly);
    }

    async function measure(operation) {
      emulator.options.latencyMs = LATENCY_MS;
      emulator.mparticle.options.requestsPerMinute = 100;
      emulator.mparticle.resetRateLimit();
      const profile = profileFolder && resolve(profileFolder, `${contender}-${operation.verb}-${operation.parallel}`);
      const result = await checked(probe, operation, { BENCH_LATENCY_MS: String(LATENCY_MS) }, profile);
      return { ...result, tokenless: emulator.requests.filter(({ path }) => !path.endsWith("/token")).length };
    }

    return work({ prepare, measure });
  });
}
