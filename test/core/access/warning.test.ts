import { declare, idOf } from "../../support/declaration";
import { belowEngine } from "../../support/fixtures";
import { membership } from "../../support/memberships";

const bind = (vendor, roleId, ...subjects) => declare(`${vendor}:RoleSubjectBinding`, { roleId, subjects });

/** A role called Support with one powerful grant, as resources. */
const powerful = {
  periscope: [
    { role: declare("periscope:CustomRole", { name: "Support", privileges: { AdminAccess: ["manage_databases"] } }) },
    "privileges: AdminAccess manage_databases (credentials",
  ],
  treasuredata: [
    {
      role: declare("treasuredata:Policy", { name: "Support" }),
      grants: declare("treasuredata:PolicyPermission", {
        policyId: idOf("role"),
        permissions: { Profiles: [{ operation: "view", audienceId: 7 }] },
      }),
    },
    "permissions: Profiles view audienceId=7 (personal data",
  ],
  evrythng: [
    { role: declare("evrythng:OperatorRole", { name: "Support", permissions: { globalRead: true } }) },
    "permissions: globalRead (personal data",
  ],
  adobe: [
    { role: declare("adobe:CustomRole", { name: "Support", permissionSets: ["view-profiles"] }) },
    "permissionSets: view-profiles (personal data",
  ],
};

describe.each(Object.entries(powerful))("%s", (vendor, [role, power]) => {
  test("binding someone to a custom role with a powerful grant says who gets what", async () => {
    const { emulator, stack } = await belowEngine();
    const { a, b } = membership(emulator, vendor);
    await stack.up({ ...role, binding: bind(vendor, idOf("role"), a) });
    const { warnings } = await stack.preview({ ...role, binding: bind(vendor, idOf("role"), a, b) });
    expect(warnings).toContain(`this newly gives powerful access:\n  the role "Support" for ${b}, with ${power}`);
    expect(warnings).not.toContain(a);
    expect((await stack.preview({ ...role, binding: bind(vendor, idOf("role")) })).warnings).toBe("");
  });

  test.each(["preview", "up"])("%s says so for a role that the same run makes", async (operation) => {
    const { emulator, stack } = await belowEngine();
    const { a } = membership(emulator, vendor);
    const { warnings } = await stack[operation]({ ...role, binding: bind(vendor, idOf("role"), a) });
    expect(warnings).toContain(`the role "Support" for ${a}, with ${power}`);
  });
});

test("a policy's permissions name the new members when they are declared after the binding", async () => {
  const { stack } = await belowEngine();
  const [{ role, grants }, power] = powerful.treasuredata;
  const binding = bind("treasuredata", idOf("role"), "user:analyst@example.com");
  const { warnings } = await stack.preview({ role, binding, grants });
  expect(warnings).toContain(`the role "Support" for user:analyst@example.com, with ${power}`);
});

test("the warning about a new member says what the role will grant, not what it grants now", async () => {
  const { emulator, stack } = await belowEngine();
  const { a } = membership(emulator, "adobe");
  const role = (set) => declare("adobe:CustomRole", { name: "Support", permissionSets: [set] });
  await stack.up({ role: role("view-profiles") });
  const binding = bind("adobe", idOf("role"), a);
  expect((await stack.preview({ role: role("view-schemas"), binding })).warnings).toBe("");
  expect((await stack.preview({ role: role("manage-profiles"), binding })).warnings).toContain(
    `for ${a}, with permissionSets: manage-profiles (`,
  );
});

test("a Periscope user's own roles count as bindings do", async () => {
  const { stack } = await belowEngine();
  const [role, power] = powerful.periscope;
  const args = { email: "new@example.com", firstName: "New", lastName: "User", roleIds: [idOf("role")] };
  const { warnings } = await stack.preview({ ...role, user: declare("periscope:User", args) });
  expect(warnings).toContain(`the role "Support" for new@example.com, with ${power}`);
});

test("a role that cannot be read costs the warning, not the run", async () => {
  const { emulator, stack } = await belowEngine();
  const { a, roleId, held } = membership(emulator, "treasuredata");
  emulator.inject({ when: ({ path }) => path.endsWith("/permissions"), status: 503, times: Infinity });
  const { warnings } = await stack.up({ binding: bind("treasuredata", roleId, a) });
  expect(warnings).toContain(`what role ${roleId} grants could not be checked`);
  expect(held()).toEqual([a]);
});

test.each(["core/RHD", "core/PSPD"])("the label %s is personal data", async (label) => {
  const { stack } = await belowEngine();
  const { warnings } = await stack.preview({ role: declare("adobe:CustomRole", { name: "Care", labels: [label] }) });
  expect(warnings).toContain(`labels: ${label} (personal data`);
});
