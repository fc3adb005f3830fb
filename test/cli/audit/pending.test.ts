import { failsCheck } from "../../../cli/audit/report";
import { declare, secret } from "../../support/declaration";
import { belowEngine } from "../../support/fixtures";
import { bindingVendors, membership } from "../../support/memberships";
import { auditOf, sourceOf } from "./setting";

const HIRE = "user:hire@example.com";

async function setting(vendor, subjects) {
  const { emulator, stack } = await belowEngine({ adobe: { groupLookupsPerMinute: 0 } });
  const site = membership(emulator, vendor, { addresses: true });
  const team = declare(`${vendor}:RoleSubjectBinding`, { roleId: site.roleId, subjects, allowPending: true });
  await stack.up({ team });
  /** The findings about the binding's members. */
  const findings = async (options = {}) =>
    (await auditOf([sourceOf(emulator.env, stack)], { vendors: [vendor], ...options })).findings.filter(
      ({ kind, role }) => role?.id === site.roleId && !/^un(managed|held)-role$/.test(kind),
    );
  return { emulator, stack, team, findings, ...site };
}

const pending = (text) => [{ kind: "pending", subject: HIRE, message: expect.stringContaining(text) }];

describe.each(bindingVendors)("%s", (vendor) => {
  test("a person is pending, and not drift, until they hold the role", async () => {
    const { stack, team, findings, addSubject } = await setting(vendor, [HIRE]);
    expect(await findings()).toMatchObject(pending("The account does not exist yet."));
    expect((await findings()).some(failsCheck)).toBe(false);
    expect(await findings({ who: ["hire@example.com"] })).toHaveLength(1);
    addSubject("hire");
    expect(await findings()).toMatchObject(
      pending("The account exists now. Run `saas-rbac apply` or `pulumi up --refresh`."),
    );
    await stack.refresh();
    expect(await findings()).toMatchObject(pending("The account exists now."));
    await stack.up({ team });
    expect(await findings()).toEqual([]);
  });

  test("a waiting person who got the role by hand is no finding", async () => {
    const { findings, addSubject, grant, roleId } = await setting(vendor, [HIRE]);
    grant(roleId, addSubject("hire"));
    expect(await findings()).toEqual([]);
  });
});

test("a directory that refuses leaves the account unknown", async () => {
  const { emulator, findings } = await setting("adobe", [HIRE]);
  emulator.inject({ path: /usermanagement/, status: 403, times: Infinity });
  expect(await findings()).toMatchObject(pending("Whether the account exists is unknown."));
});

test("a secret address is not named", async () => {
  const { findings } = await setting("periscope", secret([HIRE]));
  const found = await findings();
  expect(found).toMatchObject([{ kind: "pending" }]);
  expect(JSON.stringify(found)).not.toContain("hire");
});
