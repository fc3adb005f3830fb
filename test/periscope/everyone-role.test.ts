import { belowEngine, failure, writes } from "../support/fixtures";
import { everyone, grant, grantsOf } from "./site";

test.each(["replace", "merge"] as const)("adopts the built-in role and never sends a name (%s)", async (roleUpdate) => {
  const { emulator, stack } = await belowEngine({ periscope: { roleUpdate } });
  const baseline = everyone({ privileges: {}, dashboards: [grant("dashboard-1", "read_dashboards")] });
  expect((await stack.preview({ baseline })).warnings).toContain("- privileges: Dashboard read_dashboards");
  await stack.up({ baseline });

  expect(stack.id("baseline")).toBe(emulator.periscope.everyoneId);
  expect(grantsOf(emulator.periscope.role("Everyone"))).toEqual(["dashboard-1 read_dashboards"]);
  expect(emulator.requests.filter(({ body }) => body && "name" in (body as object))).toEqual([]);
});

test("leaves undeclared privileges alone, and its delete only forgets it", async () => {
  const { emulator, stack } = await belowEngine();
  await stack.up({ baseline: everyone({ dashboards: [grant("dashboard-1", "download_pdf")] }) });
  await stack.destroy();
  expect(stack.state.size).toBe(0);
  expect(grantsOf(emulator.periscope.role("Everyone"))).toEqual([
    "Dashboard read_dashboards",
    "dashboard-1 download_pdf",
  ]);
});

test("is found through the users when the role list leaves it out", async () => {
  const { emulator, stack } = await belowEngine();
  emulator.inject({ path: "/roles", status: 200, body: { roles: [], next_page_start: null }, times: Infinity });
  await stack.up({ baseline: everyone({ privileges: {} }) });
  expect(grantsOf(emulator.periscope.role("Everyone"))).toEqual([]);
});

test("a lost reply is followed by a look, not by a second write", async () => {
  const { emulator, stack } = await belowEngine();
  emulator.inject({ when: ({ write }) => write, applied: true, drop: true });
  await stack.up({ baseline: everyone({ privileges: { Dashboard: ["download_pdf"] } }) });
  expect(grantsOf(emulator.periscope.role("Everyone"))).toEqual(["Dashboard download_pdf"]);
  expect(writes(emulator)).toHaveLength(1);
});

test("two of them are an error naming both", async () => {
  const { stack } = await belowEngine();
  const message = await failure(stack.preview({ first: everyone({}), second: everyone({}) }));
  expect(message).toContain('periscope.EveryoneRole "first" and periscope.EveryoneRole "second" both declare');
});

test("the import option takes Everyone's id and no other", async () => {
  const { emulator, stack } = await belowEngine();
  const args = { privileges: { Dashboard: ["read_dashboards"] } };
  expect(await failure(stack.preview({ baseline: everyone(args, { import: "role-read" }) }))).toContain(
    'is "Read", not Everyone, whose id is role-everyone',
  );
  await stack.up({ baseline: everyone(args, { import: "role-everyone" }) });
  expect(stack.id("baseline")).toBe("role-everyone");
  expect(writes(emulator)).toEqual([]);
});
