import { formats } from "../../../cli/audit/formats";
import { verdictOf } from "../../../cli/audit/formats/messages";
import { failsCheck } from "../../../cli/audit/report";
import { changesSince } from "../../../cli/audit/since";
import { openStaff } from "../../../cli/audit/staff";
import { declare } from "../../support/declaration";
import { belowEngine, emulated } from "../../support/fixtures";
import { auditOf, LEAVER, sourceOf } from "./setting";
import { saved } from "./staff/reading";

describe("someone who was bound at Adobe and is then disabled in the directory", () => {
  async function bound() {
    const { emulator, stack } = await belowEngine();
    const [user, role] = [emulator.adobe.addUser({ email: LEAVER }), emulator.adobe.addRole({ name: "Stewards" })];
    await stack.up({ team: declare("adobe:RoleSubjectBinding", { roleId: role.id, subjects: [`user:${LEAVER}`] }) });
    const run = (options = {}) => auditOf([sourceOf(emulator.env, stack)], { vendors: ["adobe"], ...options });
    return { stack, user, role, run, disable: () => (user.status = "disabled") };
  }

  test.each([false, true])("is named from state, and still holds the role (refreshed: %j)", async (refreshes) => {
    const { stack, run, disable } = await bound();
    disable();
    if (refreshes) await stack.refresh();
    const report = await run({ who: [LEAVER] });
    expect(verdictOf(report)).toContain(`${LEAVER} still has access in adobe.`);
    expect(report.access).toMatchObject([
      { who: LEAVER, holdings: [{ addressFromState: true, roles: [{ name: "Stewards" }] }] },
    ]);
  });

  test("fails the check against the staff list", async () => {
    const { run, disable } = await bound();
    disable();
    const report = await run({ staff: await openStaff(saved("admin@example.com").files) });
    expect(report.findings.filter(failsCheck)).toContainEqual(
      expect.objectContaining({
        kind: "not-on-staff",
        who: LEAVER,
        message: expect.stringContaining('holds "Stewards"'),
      }),
    );
    expect(report.staff.unchecked).toEqual([]);
  });

  test("has no access once the role is gone too", async () => {
    const { role, run, disable } = await bound();
    disable();
    role.subjects = [];
    expect((await run({ who: [LEAVER] })).access).toEqual([]);
  });

  test("stays unnamed, and is listed as not checked, if the subject is a secret", async () => {
    const { stack, run, disable } = await bound();
    disable();
    stack.state.get("team").outputs.__secret = ["subjects"];
    const report = await run({ staff: await openStaff(saved("admin@example.com").files) });
    expect(formats.json(report)).not.toContain(LEAVER);
    expect(report.staff.unchecked).toHaveLength(1);
  });

  test("does not seem to change address when only state has an older one", async () => {
    const { user, run, disable } = await bound();
    user.email = "renamed@example.com";
    const earlier = await run();
    disable();
    expect(changesSince(earlier, await run()).people).toEqual([]);
  });
});

describe("a grant that has an id", () => {
  async function withDatabase() {
    const emulator = await emulated();
    const permissions = { Databases: [{ operation: "query", ids: "201,20" }] };
    const policy = emulator.treasuredata.addPolicy({ name: "Readers", permissions });
    const run = (labels) => auditOf([sourceOf(emulator.env)], { vendors: ["treasuredata"], labels });
    return { emulator, policy, run };
  }

  test("shows its name in the table and the HTML, and keeps its text in the JSON and the CSV", async () => {
    const report = await (await withDatabase()).run({ earlierGrants: [] });
    for (const format of ["table", "html"]) {
      expect(formats[format](report)).toContain("Databases query sales (201)");
      expect(formats[format](report)).toMatch(/Databases query ids=20\b/);
    }
    for (const format of ["json", "csv"]) {
      expect(formats[format](report)).toContain("Databases query ids=201");
      expect(formats[format](report)).not.toContain("sales");
    }
  });

  test("shows its name in a finding", async () => {
    const { emulator, stack } = await belowEngine();
    await stack.up({ readers: declare("treasuredata:Policy", { name: "Readers" }) });
    emulator.treasuredata.policy("Readers").permissions = { Databases: [{ operation: "query", ids: "201" }] };
    const report = await auditOf([sourceOf(emulator.env, stack)], { labels: { earlierGrants: [] } });
    expect(formats.table(report)).toContain('No stack manages permissions: Databases query sales (201) of "Readers".');
  });

  test("shows its name when it was lost since an earlier audit", async () => {
    const { policy, run } = await withDatabase();
    const earlier = await run(undefined);
    policy.permissions = {};
    const report = await run({ earlierGrants: earlier.roles.flatMap(({ grants }) => grants) });
    expect(formats.table({ ...report, changes: changesSince(earlier, report) })).toMatch(/- .*query sales \(201\)/);
  });
});
