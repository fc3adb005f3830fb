import { saasRbac } from "../cli/audit/command-line";
import { declare, secret, sourceOf } from "../support/declaration";
import { failure } from "../support/fixtures";
import { bindingVendors, membership } from "../support/memberships";
import { project } from "../support/project";

jest.setTimeout(420_000);

const HIRE = "user:hire@example.com";

async function setUp() {
  const made = await project();
  const teams = bindingVendors.map((vendor) => membership(made.emulator, vendor, { addresses: true }));
  const bindAll = (subjects, args = {}) => {
    const bindings = teams.map(({ vendor, roleId }) => [
      vendor,
      declare(`${vendor}:RoleSubjectBinding`, { roleId, subjects, allowPending: true, ...args }),
    ]);
    made.write(sourceOf(Object.fromEntries(bindings)));
  };
  const expectHolders = (...subjects) => expect(teams.map(({ held }) => held())).toEqual(teams.map(() => subjects));
  return { ...made, teams, bindAll, expectHolders };
}

test("a new hire waits at every vendor with no lasting diff, and is bound once the accounts appear", async () => {
  const { env, workDir, pulumi, plan, up, teams, bindAll, expectHolders } = await setUp();
  const planJson = async (...flags) => JSON.parse((await plan("--format", "json", "--", ...flags)).stdout);
  const accountsOf = (list) => list.map(({ account }) => account).sort();
  const everywhere = bindingVendors.toSorted();
  bindAll(["user:a@example.com", { subject: HIRE, until: "2127-03-31" }], { exclusive: true });
  expect(await up()).toContain(`${HIRE} is waiting for an account`);
  expectHolders("user:a@example.com");
  await pulumi("preview", "--refresh", "--expect-no-changes");
  expect(accountsOf((await planJson()).pending)).toEqual(everywhere);

  for (const { addSubject } of teams) addSubject("hire");
  const { findings } = JSON.parse(
    (await saasRbac({ env, workDir }, "audit", "--stack", "dev", "--format", "json")).stdout,
  );
  expect(accountsOf(findings.filter(({ kind }) => ["pending", "drift"].includes(kind)))).toEqual(everywhere);
  expect(findings.map(({ kind }) => kind)).not.toContain("drift");
  const { people, pending } = await planJson("--refresh");
  expect([pending, people.map(({ who }) => who)]).toEqual([[], ["hire@example.com"]]);
  expect(accountsOf(people[0].changes)).toEqual(everywhere);

  await up("--refresh");
  expectHolders("user:a@example.com", HIRE);
  await pulumi("preview", "--refresh", "--expect-no-changes");
});

test("a secret address waits without being printed, and turning allowPending off fails until it has an account", async () => {
  const { pulumi, up, teams, bindAll, expectHolders } = await setUp();
  bindAll(secret([HIRE]));
  const printed = [await up(), await pulumi("stack", "export")];
  bindAll(secret([HIRE]), { allowPending: false });
  printed.push(await failure(pulumi("preview")));
  expect(printed.at(-1)).toContain("set `allowPending: true`");
  for (const { addSubject } of teams) addSubject("hire");
  printed.push(await up());
  expectHolders(HIRE);
  expect(printed.join()).not.toContain("hire@");
});
