import { role, setUp } from "./program";

test.each([
  [{ labelPolicy: "inactive" }, /labels restrict nobody while Adobe's label policy is inactive/],
  [{ labelPolicySandboxes: "prod" }, /labels restrict nobody in dev,/],
  [{ labelPolicySandboxes: "all" }, /^$/],
  [{ labelPolicy: "active" }, /^$/],
  [{ labelPolicy: "absent" }, /^$/],
  [{ labelPolicy: "forbidden" }, /^$/],
])("a role with labels under %j warns %s", async (switches, warning) => {
  const { stack } = await setUp(switches);
  expect((await stack.preview(role({ labels: ["core/C2"], sandboxes: ["prod", "dev"] }))).warnings).toMatch(warning);
});

test("a role without labels asks nothing about the policy", async () => {
  const { emulator, stack } = await setUp({ labelPolicy: "inactive" });
  expect((await stack.preview(role({ labels: [] }))).warnings).toBe("");
  expect(emulator.requests.filter(({ path }) => path.endsWith("/policies"))).toEqual([]);
});
