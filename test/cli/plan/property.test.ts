// The plan must equal what happens. PLAN_SEED and PLAN_CASES change the cases; PLAN_CASE runs one of them.
import { expectTrialsToPass } from "./drivers";
import { planTrial } from "./trial";

const CASES = Number(process.env.PLAN_CASES ?? 300);

test(
  `the plan equals what happens in ${CASES} random changes`,
  async () => {
    const shareWith = await expectTrialsToPass(CASES, planTrial);
    expect(shareWith("change")).toBeGreaterThan(0.4);
    for (const kind of ["refusal", "unknown", "end date", "failed run", "reused name", "group"])
      expect([kind, shareWith(kind) > 0.01]).toEqual([kind, true]);
  },
  60_000 + CASES * 3000,
);
