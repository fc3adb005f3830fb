import { failure, writes } from "../support/fixtures";
import { GRANTS, grantsOf, role, setUp } from "./program";

test.each(["wrapped", "array", "bare"])(
  "a rename never reaches a PUT where PATCH takes the %s form",
  async (rolePatch) => {
    const { emulator, adobe, stack } = await setUp({ rolePatch, putGrants: "cleared" });
    await stack.up(role(GRANTS));
    await stack.up(role({ ...GRANTS, name: "Keepers", description: "New" }));
    expect(adobe.role("Keepers").description).toBe("New");
    expect(grantsOf(adobe.role("Keepers"))).toEqual(GRANTS);
    expect(writes(emulator).filter(({ method }) => method === "PUT")).toEqual([]);
  },
);

test.each(["wrapped", "array", "bare"])("grants change by a %s PATCH where Adobe takes that", async (rolePatch) => {
  const { adobe, stack } = await setUp({ rolePatch, patchGrants: "honoured", putGrants: "cleared" });
  await stack.up(role(GRANTS));
  const changed = { permissionSets: ["view-schemas"], sandboxes: ["dev"], labels: [] };
  await stack.up(role(changed));
  expect(grantsOf(adobe.role("Stewards"))).toEqual(changed);
});

test.each(["refused", "ignored"])("PUT comes after all three forms where PATCH is %s", async (rolePatch) => {
  const { emulator, adobe, stack } = await setUp({ rolePatch });
  await stack.up(role(GRANTS));
  emulator.requests = [];
  await stack.up(role({ ...GRANTS, name: "Keepers" }));
  expect(writes(emulator).map(({ method }) => method)).toEqual(["PATCH", "PATCH", "PATCH", "PUT"]);
  expect(grantsOf(adobe.role("Keepers"))).toEqual(GRANTS);
});

test("a PUT that strips grants lists them, declared or not", async () => {
  const { adobe, stack } = await setUp({ rolePatch: "refused", putGrants: "cleared" });
  await stack.up(role({ permissionSets: ["manage-schemas"] }));
  adobe.role("Stewards").sandboxes = ["prod"];
  expect(await failure(stack.up(role({ name: "Keepers", permissionSets: ["manage-schemas"] })))).toContain(
    "THE WRITE REMOVED GRANTS that should have stayed:\n  permissionSets: manage-schemas\n  sandboxes: prod\n",
  );
});
