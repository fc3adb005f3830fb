import { declare } from "../../support/declaration";
import { belowEngine, writes } from "../../support/fixtures";

const role = (args = {}, opts?) => declare("adobe:CustomRole", { name: "Stewards", ...args }, opts);

test("keeps an object that another resource has adopted, when the old one is deleted in a later run", async () => {
  const { emulator, stack } = await belowEngine();
  await stack.up({ old: role() });
  const old = stack.state.get("old");
  await stack.up({ renamed: role({}, { import: old.id }) });
  // As after a run that stopped before its deletions.
  stack.state.set("old", old);
  expect((await stack.up({ renamed: role() })).changes).toEqual({ delete: 1 });
  expect(emulator.adobe.role("Stewards").id).toBe(old.id);
});

test("a whole write that had to wait keeps what the console did to an undeclared field meanwhile", async () => {
  const { emulator, stack } = await belowEngine();
  await stack.up({ role: role({ permissionSets: [] }) });
  emulator.requests = [];
  emulator.inject({ method: "PUT", status: 429 });
  emulator.inject({
    when: () => writes(emulator).length > 0,
    method: "GET",
    run: () => void (emulator.adobe.role("Stewards").sandboxes = ["dev"]),
  });
  await stack.up({ role: role({ permissionSets: ["view-schemas"] }) });
  expect(emulator.adobe.role("Stewards")).toMatchObject({ permissionSets: ["view-schemas"], sandboxes: ["dev"] });
});
