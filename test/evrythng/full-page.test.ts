// A list of operators that ends on a full page, and an operator who is missing from it.
import { declare } from "../support/declaration";
import { belowEngine, failure } from "../support/fixtures";
import { membership } from "../support/memberships";

/** State of format 1 does not have the id of an operator's access, so only the list can show that they have left. */
async function withoutAccessIds(accessSortOrder) {
  const { emulator, stack } = await belowEngine({ shuffle: true, evrythng: { accessSortOrder } });
  const site = membership(emulator, "evrythng");
  await stack.up({ team: declare("evrythng:RoleSubjectBinding", { roleId: site.roleId, subjects: [site.a] }) });
  stack.state.get("team").outputs.__listed = [site.a];
  const fillTo = (count) => {
    while (emulator.evrythng.accesses.length < count) emulator.evrythng.addOperator();
  };
  return { emulator, stack, fillTo, ...site };
}

describe.each(["honoured", "ignored"])("with sortOrder %s", (accessSortOrder) => {
  test.each([30, 100, 200])("an operator who has left an account of exactly %i is gone", async (count) => {
    const { stack, fillTo, deleteAccount, a } = await withoutAccessIds(accessSortOrder);
    deleteAccount(a);
    fillTo(count);
    expect((await stack.refresh()).warnings).toContain(`${a} is gone`);
    await stack.destroy();
    expect(stack.state.size).toBe(0);
  });

  test("a list that has lost its link to the next page is not believed", async () => {
    const { emulator, stack, fillTo, held, a } = await withoutAccessIds(accessSortOrder);
    fillTo(150);
    const body = emulator.evrythng.accesses.slice(-100);
    const when = ({ path, query }) => path.endsWith("/accesses") && query.perPage === "100";
    emulator.inject({ when, status: 200, body, times: Infinity });
    expect(await failure(stack.destroy())).toContain("may be cut short");
    expect([held(), stack.state.size]).toEqual([[a], 1]);
  });
});
