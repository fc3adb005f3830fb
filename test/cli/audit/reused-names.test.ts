import { failsCheck } from "../../../cli/audit/report";
import { declare } from "../../support/declaration";
import { belowEngine } from "../../support/fixtures";
import { bindingVendors, membership } from "../../support/memberships";
import { auditOf, sourceOf } from "./setting";

async function setting(vendor) {
  const { emulator, stack } = await belowEngine();
  const site = membership(emulator, vendor, { addresses: true });
  const bind = (...subjects) =>
    stack.up({ team: declare(`${vendor}:RoleSubjectBinding`, { roleId: site.roleId, subjects }) });
  async function reused() {
    const { findings } = await auditOf([sourceOf(emulator.env, stack)], { vendors: [vendor] });
    return findings.filter(({ kind }) => kind === "reused-name");
  }
  return { emulator, stack, bind, reused, ...site };
}

describe.each(bindingVendors)("%s", (vendor) => {
  test("reports a listed address once another account has it, without failing --check", async () => {
    const { bind, reused, readdress, addSubject, idOf, a, b, c } = await setting(vendor);
    await bind(a, b, idOf(c));
    const [before, married] = [idOf(a), readdress(a, "married")];
    expect(await reused()).toEqual([]);

    addSubject("a");
    const [finding, ...others] = await reused();
    expect([finding.subject, finding.role.name, failsCheck(finding), others]).toEqual([a, "Team", false, []]);
    expect(finding.message).toBe(
      `${a} now stands for ${idOf(a)}, but it was ${before} when it was listed. The stack still means that one, ` +
        `which is now ${married} (${vendor}.RoleSubjectBinding "team" for "Team" in stack dev).`,
    );
  });

  test("reports an address whose account was deleted and made again, and keeps a secret one to itself", async () => {
    const { stack, bind, reused, deleteAccount, addSubject, idOf, a } = await setting(vendor);
    await bind(a);
    deleteAccount(a);
    addSubject("a");
    expect((await reused()).map(({ message }) => message)).toEqual([expect.stringContaining("no longer found")]);

    stack.state.get("team").outputs.__secret = ["subjects"];
    const secret = await reused();
    expect(secret).toHaveLength(1);
    for (const name of [a, idOf(a)]) expect(JSON.stringify(secret)).not.toContain(name);
  });
});

test("reports a group name that another group has taken, from the one list of groups that the audit reads", async () => {
  const { emulator, bind, reused } = await setting("adobe");
  const admins = emulator.adobe.addGroup({ groupName: "Admins" });
  await bind("group:Admins");
  admins.groupName = "Former admins";
  const successor = emulator.adobe.addGroup({ groupName: "Admins" });
  emulator.requests = [];
  const [{ message }] = await reused();
  expect(message).toContain(`group:Admins now stands for group:${successor.groupId}`);
  expect(message).toContain("which is now group:Former admins");
  expect(emulator.requests.filter(({ path }) => path.includes("/groups/"))).toHaveLength(1);
});

test("reports the email of a User that another account has taken", async () => {
  const { stack, reused, readdress, addSubject } = await setting("periscope");
  await stack.up({ user: declare("periscope:User", { email: "new@example.com", firstName: "N", lastName: "N" }) });
  readdress("user:new@example.com", "married");
  addSubject("new");
  expect((await reused()).map(({ subject }) => subject)).toEqual(["user:new@example.com"]);
});
