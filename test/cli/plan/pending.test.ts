import { declare, idOf, secret } from "../../support/declaration";
import { belowEngine } from "../../support/fixtures";
import { bindingVendors, membership } from "../../support/memberships";
import { planFor } from "./planning";

const HIRE = "user:hire@example.com";

async function setting(vendor) {
  const below = await belowEngine();
  const site = membership(below.emulator, vendor, { addresses: true });
  const bind = (subjects, args = {}) =>
    declare(`${vendor}:RoleSubjectBinding`, { roleId: site.roleId, subjects, allowPending: true, ...args });
  return { ...below, ...site, bind, plan: (program, options?) => planFor(below, program, options) };
}

test.each(bindingVendors)("at %s, a person waits in the plan until a refresh finds the account", async (vendor) => {
  const { stack, bind, plan, addSubject } = await setting(vendor);
  const program = { team: bind([{ subject: HIRE, until: "2127-03-31" }]) };
  const waiting = { who: "hire@example.com", account: vendor, role: "Team", until: "2127-03-31" };
  for (const saved of [false, true]) {
    const first = await plan(program, { saved });
    expect(first).toMatchObject({ code: 0, complete: true, people: [], refused: [] });
    expect(first.pending).toMatchObject([{ ...waiting, isNew: true }]);
  }
  await stack.up(program);
  expect((await plan(program)).pending).toMatchObject([{ ...waiting, isNew: false }]);
  expect((await plan({ team: bind([HIRE]) })).pending).toMatchObject([{ until: null, isNew: true }]);
  expect((await plan({ renamed: program.team })).pending).toMatchObject([{ isNew: false }]);
  for (const without of [{}, { team: bind([]) }])
    expect(await plan(without)).toMatchObject({ pending: [], people: [] });

  addSubject("hire");
  await stack.refresh();
  expect(await plan(program)).toMatchObject({
    pending: [],
    people: [{ who: waiting.who, changes: [{ rolesGained: ["Team"], endDates: [{ to: "2127-03-31" }] }] }],
  });
});

test("every format shows the role's grants, its powerful ones and a near miss", async () => {
  const { bind, plan } = await setting("adobe");
  const { pending, table, markdown } = await plan({
    role: declare("adobe:CustomRole", { name: "Marketers", permissionSets: ["view-profiles", "view-segments"] }),
    team: bind([HIRE, "user:enginer@example.com"], { roleId: idOf("role") }),
  });
  const role = {
    account: "adobe",
    role: "Marketers",
    grants: ["permissionSets: view-profiles", "permissionSets: view-segments"],
    powerful: ["permissionSets: view-profiles"],
    until: null,
    isNew: true,
  };
  expect(pending).toEqual([
    { who: "enginer@example.com", ...role, didYouMean: "engineer@example.com" },
    { who: "hire@example.com", ...role },
  ]);
  const headline = "2 people are waiting for an account. 2 people will then gain powerful access.";
  expect(table).toContain(headline);
  expect(table).toContain(
    [
      "Waiting for an account",
      "  enginer@example.com",
      "    adobe  will get Marketers",
      "           ! view-profiles (personal data: shows customers' profiles)",
      "           + view-segments",
      "    Did you mean engineer@example.com?",
      "  hire@example.com",
    ].join("\n"),
  );
  expect(markdown).toContain(headline);
  expect(markdown).toContain("| `hire@example.com` | `adobe`: will get `Marketers`<br>⚠️ **`view-profiles`**");
  expect(markdown).toContain("Did you mean `engineer@example.com`?");
});

test("a secret address is counted and not named", async () => {
  const { stack, bind, plan } = await setting("treasuredata");
  const program = { team: bind(secret([HIRE])) };
  const first = await plan(program);
  expect(first.unknown[0].reason).toContain("1 person would start to wait for an account.");
  await stack.up(program);
  expect(JSON.stringify([first, await plan(program)])).not.toContain("hire");
});

test("an account in which people only wait cannot fail the plan", async () => {
  const { emulator, stack, bind, plan } = await setting("treasuredata");
  await stack.up({ team: bind([HIRE]) });
  const edit = () => emulator.inject({ vendor: "treasuredata", status: 403, times: Infinity });
  expect(await plan({ team: bind([HIRE]) }, { edit })).toMatchObject({
    code: 0,
    complete: true,
    notes: [expect.stringContaining("Those who wait for an account at treasuredata are not shown.")],
  });
});
