import { planFor } from "../cli/plan/planning";
import { binding, group, groupListReads, organisation, person, PROFILE, subject } from "./program";

const TEAM = "Data team";
const [ANALYST, ENGINEER, ANN] = ["analyst", "engineer", "ann"].map(subject);

async function withStewards(switches = {}) {
  const setting = await organisation(switches);
  const held = setting.adobe.addRole({ name: "Stewards", permissionSets: ["manage-schemas"] });
  const giveToTeam = () => setting.adobe.addSubject(held.id, String(setting.adobe.group(TEAM).groupId), "ims-group");
  return { ...setting, held, giveToTeam };
}

const changesOf = ({ people }) =>
  Object.fromEntries(
    people.map(({ who, changes: [{ rolesGained, rolesLost, groupsJoined = [], groupsLeft = [] }] }) => [
      who.replace("@example.com", ""),
      [
        ...[...rolesGained, ...groupsJoined].map((name) => `+${name}`),
        ...[...rolesLost, ...groupsLeft].map((name) => `-${name}`),
      ].join(" "),
    ]),
  );

test("shows the roles that are gained and lost through a group, but not one that is also held directly", async () => {
  const setting = await withStewards();
  const { adobe, stack, held, giveToTeam } = setting;
  giveToTeam();
  adobe.addSubject(held.id, adobe.user("marketer@example.com").id);
  await stack.up(group(TEAM, [ANALYST, subject("marketer")]));
  const plan = await planFor(setting, group(TEAM, [ENGINEER]));
  expect(changesOf(plan)).toEqual({
    analyst: "-Stewards -Data team",
    engineer: "+Stewards +Data team",
    marketer: "-Data team",
  });
  expect(plan.table).toContain("+ Stewards, group:Data team");
  expect(plan.markdown).toContain("− `Stewards`, `group:Data team`");
  expect([plan.complete, plan.table.includes("never declared")]).toEqual([true, false]);
});

test("follows a group that gets or loses its role in the same run", async () => {
  const setting = await withStewards();
  const { stack, held } = setting;
  await stack.up(group(TEAM, [ANALYST, subject("marketer")]));
  const next = { ...group(TEAM, [ANALYST, ENGINEER]), ...binding(held.id, [`group:${TEAM}`]) };
  expect(changesOf(await planFor(setting, next))).toEqual({
    analyst: "+Stewards",
    engineer: "+Stewards +Data team",
    marketer: "-Data team",
    "group:Data team": "+Stewards",
  });
  await stack.up(next);
  expect(changesOf(await planFor(setting, group(TEAM, [ANALYST, subject("marketer")])))).toEqual({
    analyst: "-Stewards",
    engineer: "-Stewards -Data team",
    marketer: "+Data team",
    "group:Data team": "-Stewards",
  });
});

test("shows a change in a profile that has no role, without the group list", async () => {
  const setting = await withStewards();
  setting.adobe.addProductProfile({ groupName: "Acrobat", productName: "Acrobat Pro" });
  const plan = await planFor(setting, group("Acrobat", [ANALYST]));
  expect([changesOf(plan), groupListReads(setting.emulator)]).toEqual([{ analyst: "+Acrobat" }, []]);
  expect(plan.table).toMatch(/^1 person gains access\./);
});

test("a membership's end date is also the end of the roles that come with it", async () => {
  const setting = await withStewards();
  setting.giveToTeam();
  await setting.stack.up(group(TEAM, [{ subject: ANALYST, until: "2998-01-01" }]));
  const plan = await planFor(setting, group(TEAM, [ANALYST, { subject: ENGINEER, until: "2999-01-01" }]));
  expect(plan.people[0].changes[0].endDates).toEqual([
    { role: "Stewards", from: "2998-01-01", to: null },
    { role: "group:Data team", from: "2998-01-01", to: null },
  ]);
  expect(plan.table).toContain("+ Stewards until 2999-01-01, group:Data team until 2999-01-01");
  expect(plan.table).toContain("1 person keeps access for longer");
});

test("those who leave a profile count against the limit", async () => {
  const setting = await withStewards();
  for (let at = 0; at < 6; at++) setting.adobe.addUser({ email: `p${at}@example.com` });
  const plan = await planFor(setting, group(PROFILE, [ANALYST], { exclusive: true }));
  expect([plan.code, plan.losses.losing]).toEqual([2, 9]);
  expect(plan.table).toContain(`a revert will not restore: group:${PROFILE}`);
});

test("names every group and profile that a deleted user loses, and a removal that would be refused", async () => {
  const setting = await withStewards();
  const { adobe, stack, giveToTeam } = setting;
  giveToTeam();
  adobe.addProductProfile({ groupName: "Acrobat", productName: "Acrobat Pro" });
  await stack.up({ ...person("ann", { allowDelete: true }), ...person("bob") });
  Object.assign(adobe.user("ann@example.com"), { groups: [TEAM], profiles: ["Acrobat"] });
  const plan = await planFor(setting, {});
  expect(changesOf(plan)).toEqual({ ann: "-Stewards -Acrobat -Data team" });
  expect(plan.table).toContain("- Stewards, group:Acrobat, group:Data team; the user is deleted");
  expect(plan.refused).toEqual([
    { urn: expect.stringMatching(/bob$/), reason: expect.stringContaining("allowDelete") },
  ]);
});

test("shows a new user with their groups and roles as one person", async () => {
  const setting = await withStewards();
  setting.giveToTeam();
  const plan = await planFor(setting, { ...person("ann"), ...group(TEAM, [ANN]), ...group(PROFILE, [ANN]) });
  expect(changesOf(plan)).toEqual({ ann: `+Stewards +${PROFILE} +Data team` });
  expect(plan.people[0].changes[0].user).toBe("created");
});

test("a new address gets the account's access, while new names change nothing", async () => {
  const setting = await withStewards();
  await setting.stack.up(person("ann"));
  setting.adobe.addSubject(setting.held.id, setting.stack.id("ann"));
  expect((await planFor(setting, person("ann", { lastName: "Lee" }))).people).toEqual([]);
  const plan = await planFor(setting, person("ann", { email: "bob@example.com" }));
  expect(changesOf(plan)).toEqual({ ann: "-Stewards", bob: "+Stewards" });
  expect(plan.table).toContain("the account of ann@example.com gets the address bob@example.com");
});

test("is incomplete when the roles of a group cannot be found out", async () => {
  const setting = await withStewards();
  setting.giveToTeam();
  setting.emulator.inject({ path: /\/groups\//, status: 429, headers: { "retry-after": "2400" }, times: Infinity });
  const plan = await planFor(setting, group(TEAM, [ANALYST]));
  expect([plan.complete, changesOf(plan)]).toEqual([false, { analyst: "+Data team" }]);
});
