// PLAN_SEED and PLAN_CASES change the cases; PLAN_CASE runs one of them.
import { expectTrialsToPass } from "../plan/drivers";
import { applyTrial } from "./trial";

const CASES = Number(process.env.PLAN_CASES ?? 200);

test(
  `nobody gains outside the reviewed plan, and every removal is made, in ${CASES} random changes`,
  async () => {
    const shareWith = await expectTrialsToPass(CASES, applyTrial);
    expect(shareWith("held back")).toBeGreaterThan(0.1);
    expect(shareWith("whole")).toBeGreaterThan(0.3);
  },
  60_000 + CASES * 3000,
);
