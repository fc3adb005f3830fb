import { providerFor } from "../../../provider/core/engine/provider";
import { Run } from "../../../provider/core/engine/run";
import { loadVendor } from "../../../provider/vendors";
import { quickSession } from "../../support/fast-stack";
import { parseArguments, UNKNOWN } from "../../../provider/core/fields/arguments";
import { InputSnapshot } from "../../../provider/core/program/inputs";
import { policy } from "../../../provider/treasuredata/policy";
import { policyPermission } from "../../../provider/treasuredata/policy-permission";

test("one unknown id does not hide the known ones beside it", () => {
  const permissions = {
    Databases: [
      { operation: "query", ids: [12, UNKNOWN] },
      { operation: "edit", ids: [UNKNOWN] },
    ],
  };
  expect(parseArguments(policyPermission.fields, { policyId: 1, permissions })).toMatchObject({
    stored: { permissions: { Databases: { "query ids=12": true }, "(not known yet)": UNKNOWN } },
    problems: [],
  });
});

test("a column rule with an unknown tag is not shown as a narrower rule", () => {
  const { stored } = parseArguments(policy.fields, { name: "P", columnPermissions: [{ tags: ["a", UNKNOWN] }] });
  expect(stored.columnPermissions).toEqual({ "(not known yet)": UNKNOWN });
});

test("an undefined key costs a constructor none of its claims", async () => {
  const permissions = {
    Segmentation: [{ operation: "full", audienceId: undefined }],
    Databases: Promise.resolve(undefined),
  };
  const mirror = new InputSnapshot({ policyId: 1, permissions });
  await mirror.settled;
  const { known } = parseArguments(policyPermission.fields, mirror.value as never);
  expect(known.permissions).toEqual({ Segmentation: [{ operation: "full" }] });
});

test("a list's mistakes are one failure, since the engine prints the list with each", async () => {
  const run = new Run(loadVendor, quickSession({}), { newEntries: async () => [], command: () => "up" });
  const news = { __type: "adobe:CustomRole", __resource: "role", name: "Role", labels: ["C1", "C2", "C3"] };
  const { failures } = await providerFor(run).check({}, news);
  expect(failures.filter(({ property }) => property === "labels")).toEqual([
    { property: "labels", reason: expect.stringMatching(/^labels\[0\].*\nlabels\[1\].*\nlabels\[2\].*$/) },
  ]);
});
