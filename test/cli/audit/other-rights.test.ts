// Treasure Data's delegated admins, and permissions that are set on a user directly.
import { failsCheck } from "../../../cli/audit/report";
import { declare } from "../../support/declaration";
import { belowEngine } from "../../support/fixtures";
import { planFor } from "../plan/planning";
import { auditOf, sourceOf } from "./setting";

const op = (operation, target = {}) => ({ operation, ...target });

async function setting(treasuredata = {}) {
  const below = await belowEngine({ treasuredata });
  const audit = async (kind, options = {}) => {
    const { findings, accounts } = await auditOf([sourceOf(below.emulator.env)], {
      vendors: ["treasuredata"],
      ...options,
    });
    return { found: findings.filter((one) => one.kind === kind), ...accounts[0] };
  };
  return { ...below, account: below.emulator.treasuredata, audit };
}

describe("a delegated admin", () => {
  async function withGroup(options = {}) {
    const made = await setting(options);
    const { account } = made;
    const plain = account.addPolicy({ name: "Viewers", permissions: { WorkflowProject: [op("view")] } });
    const strong = account.addPolicy({ name: "Writers", permissions: { Databases: [op("manage")] } });
    const group = account.addPolicyGroup({ name: "EU Team", policy_ids: [plain.id, strong.id] });
    account.addPolicyGroup({ name: "Other", policy_ids: [account.addPolicy({ name: "Elsewhere" }).id] });
    const admin = account.addUser({
      email: "lead@example.com",
      delegated_admin: true,
      delegated_policy_groups: [group.taggable_name],
    });
    return { ...made, group, admin, plain };
  }

  test.each([{}, { groupsOnUsers: "name" }, { taggableNames: "name" }])(
    "is shown with the policies that they can hand out, and which are powerful (%j)",
    async (options) => {
      const { found } = await (await withGroup(options)).audit("delegated-admin");
      expect(found).toMatchObject([
        {
          subject: "user:lead@example.com",
          roles: [
            { name: "Viewers", powers: [] },
            { name: "Writers", powers: ["admin"] },
          ],
          powers: ["admin"],
          message:
            'user:lead@example.com can hand out "Writers" (powerful: admin), "Viewers". They administer the policy group "EU Team".',
        },
      ]);
      expect(found.some(failsCheck)).toBe(false);
    },
  );

  test("who is also a member, lacks the flag, or has a tag of no group is explained", async () => {
    const { audit, admin, group, plain } = await withGroup();
    group.policy_ids = [plain.id];
    Object.assign(admin, { delegated_admin: false, policy_group_tags: [group.taggable_name] });
    admin.delegated_policy_groups.push("old_name");
    const [{ message }] = (await audit("delegated-admin")).found;
    for (const part of ["None of that is powerful", "give themselves", '"old_name", which matches no', "not marked as"])
      expect(message).toContain(part);
  });

  test("whose groups cannot be read is reported as not checked", async () => {
    const { emulator, audit } = await withGroup();
    emulator.inject({ path: "/policy_groups", status: 403 });
    const { status, limits } = await audit("delegated-admin");
    expect([status, limits]).toEqual([
      "read",
      expect.arrayContaining([expect.stringMatching(/hand out were not checked/)]),
    ]);
  });

  test("costs the plan no request, and neither do direct permissions", async () => {
    const made = await withGroup();
    const team = declare("treasuredata:RoleSubjectBinding", {
      roleId: made.plain.id,
      subjects: ["user:lead@example.com"],
    });
    expect((await planFor(made, { team })).people).toHaveLength(1);
    expect(made.emulator.requests.filter(({ path }) => /policy_groups|access_control\/users$/.test(path))).toEqual([]);
  });
});

describe("permissions that no policy explains", () => {
  async function withUsers(options) {
    const made = await setting(options);
    const { account } = made;
    const [direct, ordinary] = ["analyst", "engineer"].map((name) => account.user(`${name}@example.com`));
    account.addPolicy({
      name: "Builders",
      user_ids: [direct.id, ordinary.id],
      permissions: {
        WorkflowProject: [op("edit")],
        MasterSegmentConfigs: [op("edit")],
        SegmentFolder: [op("view", { id: "7" })],
        ActivationTemplate: [op("full")],
        Authentications: [op("full")],
        Databases: [op("manage"), op("query", { ids: "1,2" })],
      },
    });
    direct.permissions = {
      WorkflowProject: [op("run")],
      MasterSegmentConfig: [op("view", { id: "3" })],
      SegmentFolder: [op("edit", { id: "7" }), op("edit", { id: "8" })],
    };
    account.addUser({ email: "nopolicy@example.com", permissions: { Segmentation: [op("full")] } });
    return made;
  }

  const readings = ["total", "direct"].flatMap((userPermissions) => [
    { userPermissions },
    { userPermissions, impliedUserPermissions: true, administratorPermissions: "everything" },
    { userPermissions, userPolicies: "absent", usersWithoutAccess: "omitted" },
  ]);

  test.each(readings)("are found, and what a policy includes is not (%j)", async (options) => {
    const { found, limits } = await (await withUsers(options)).audit("unexplained-grant");
    expect(found).toMatchObject([
      {
        subject: "user:analyst@example.com",
        grants: ["permissions: SegmentFolder edit id=7", "permissions: SegmentFolder edit id=8"],
        powers: [],
      },
      { subject: "user:nopolicy@example.com", grants: ["permissions: Segmentation full"], powers: ["admin"] },
    ]);
    expect(found.some(failsCheck)).toBe(false);
    expect(limits.join()).not.toMatch(/No policy explains|not checked/);
  });

  test("are not invented if the vendor shows only what policies give", async () => {
    const { audit } = await withUsers({ userPermissions: "policies", impliedUserPermissions: true });
    expect((await audit("unexplained-grant")).found).toEqual([]);
  });

  test.each(["forbidden", "notFound"])("are reported as not checked if the call is %s", async (userAccess) => {
    const { found, status, limits } = await (await withUsers({ userAccess })).audit("unexplained-grant");
    expect([found, status]).toEqual([[], "read"]);
    expect(limits.join()).toContain("Permissions that are set on users directly were not checked.");
  });

  test("of a type that cannot be set on a user are a note", async () => {
    const { account, audit } = await setting();
    account.user("analyst@example.com").permissions = { Journeys: [op("view")] };
    const { found, limits } = await audit("unexplained-grant");
    expect(found).toEqual([]);
    expect(limits.join()).toContain("No policy explains the permissions of type Journeys of user:analyst@example.com.");
  });

  test("take one request, and follow --who", async () => {
    const { emulator, audit } = await withUsers({});
    const { found } = await audit("unexplained-grant", { who: ["nopolicy@example.com"] });
    expect(found.map(({ subject }) => subject)).toEqual(["user:nopolicy@example.com"]);
    expect(emulator.requests.filter(({ path }) => /access_control\/users|policy_groups/.test(path))).toHaveLength(1);
  });
});

test.each([
  [{ tags: ["pii"], except: true }, ["personal data"]],
  [{ tags: ["pii", "two words"], except: true, masking: "hash" }, ["personal data"]],
  [{ tags: ["pii"] }, []],
])("the column rule %j has the powers %j", async (rule, powers) => {
  const { emulator, stack } = await setting();
  const { warnings } = await stack.up({
    one: declare("treasuredata:Policy", { name: "One", columnPermissions: [rule] }),
  });
  expect(warnings.includes("powerful access")).toBe(powers.length > 0);
  const { roles } = await auditOf([sourceOf(emulator.env)], { vendors: ["treasuredata"] });
  expect(roles.find(({ name }) => name === "One").powers).toEqual(powers);
});
