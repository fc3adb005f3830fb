import { resourceTypes } from "../../../provider/vendors";
import { quickSession } from "../../support/fast-stack";
import { emulated } from "../../support/fixtures";

test("reading a whole account names the grants and members that no argument expresses", async () => {
  const emulator = await emulated();
  emulator.periscope.addRole({
    name: "Topics",
    permissions: [{ object_type: "Topic", object_id: "7", permissions: ["read"] }],
  });
  emulator.adobe.addRole({ name: "Robots", subjects: [{ subjectType: "robot", subjectId: "r2" }] });
  const printed = [];
  const session = quickSession(emulator.env, { print: (line) => printed.push(line) });
  for (const description of resourceTypes) await description.inventory(session.connect(description.vendor).api);
  expect(printed).toEqual([
    expect.stringMatching(/"Topics" has grants .* of type Topic/),
    expect.stringContaining("robot:r2"),
  ]);
});
