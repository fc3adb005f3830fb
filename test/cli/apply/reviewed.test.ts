import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { checkStack, readReviewedPlan } from "../../../cli/apply/reviewed";
import { failure, scratchFolder } from "../../support/fixtures";

const PLAN = { version: 1, stack: "prod", complete: true, people: [], roles: [], unknown: [] };

function read(content) {
  const file = join(scratchFolder(), "plan.json");
  writeFileSync(file, typeof content === "string" || Buffer.isBuffer(content) ? content : JSON.stringify(content));
  return readReviewedPlan(file);
}

test.each([
  ["a byte-order mark", `\ufeff${JSON.stringify(PLAN)}`],
  ["UTF-16", Buffer.from(`\ufeff${JSON.stringify(PLAN)}`, "utf16le")],
  [
    "no end dates, as 0.2.0 saved it",
    { ...PLAN, people: [{ who: "a", changes: [{ account: "adobe", rolesGained: [], gains: [], powerful: [] }] }] },
  ],
])("a plan with %s is read", async (_, content) => {
  expect(await read(content)).toMatchObject({ stack: "prod" });
});

test.each([
  [JSON.stringify(PLAN).slice(0, -10), "is cut short"],
  [{ version: 1, accounts: [], access: [] }, "is JSON, but not in the expected format"],
  ["### Nobody's access changes.", "is not JSON"],
  ["", "is empty"],
  [
    { ...PLAN, pending: [{ who: "a", account: "adobe", role: "R", grants: [], powerful: [], until: "01/02/2027" }] },
    "at pending.0.until",
  ],
  [{ ...PLAN, version: 2 }, "Upgrade the package"],
  [{ ...PLAN, error: "The preview failed" }, "is of a run that failed"],
  [{ ...PLAN, accounts: [{ id: "adobe", vendor: "adobe", status: "failed" }] }, "adobe could not be read"],
])("%j is refused: %s", async (content, reason) => {
  expect(await failure(read(content))).toContain(reason);
});

test.each([
  [{ stack: "prod" }, true],
  [{ stack: "acme/prod" }, true],
  [{ stack: "prod", fullName: "acme/access/prod" }, true],
  [{ stack: "dev" }, false],
  [{ stack: "other/prod" }, false],
  [{ stack: "prod", fullName: "acme/billing/prod" }, false],
  [{ stack: "prod", fullName: "other/access/prod" }, false],
])("a plan of %j is of acme/access/prod: %s", async (names, isSame) => {
  const plan = await read({ ...PLAN, ...names });
  const check = expect(() => checkStack(plan, "acme/access/prod"));
  (isSame ? check.not : check).toThrow(/is of stack/);
});
