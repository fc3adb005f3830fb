import { directory } from "./adobe-account";
import { passTime } from "./calls";

const profile = "AEP-Default-All-Users";
const emails = ({ body }) => body.users.map(({ email }) => email);

/** One person has the profile only through a group, and one has only another product. */
async function organisation(options = {}) {
  const account = await directory(options);
  const { state, api, path } = account;
  state.groups[0].profiles = [profile];
  state.addProductProfile({ groupName: "Acrobat users", productName: "Acrobat Pro" });
  const member = state.addUser({ email: "member@example.com", groups: ["Data team"], profiles: [] });
  const outsider = state.addUser({ email: "outsider@example.com", profiles: ["Acrobat users"] });
  const bind = (...ids) =>
    api.patch(
      `${path}/subjects`,
      ids.map((value) => ({ op: "add", path: "/user", value })),
    );
  return { ...account, member, outsider, bind, holders: () => account.role.subjects.map(({ subjectId }) => subjectId) };
}

describe("a profile that is held through a group", () => {
  it.each([
    ["", ["Data team"]],
    ["?directOnly=true", ["Data team"]],
    ["?directOnly=false", ["Data team", profile]],
    ["?directOnly=False", ["Data team", profile]],
  ])("shows in the user list with %j as %j", async (query, groups) => {
    const { users } = await organisation();
    expect((await users(0, query)).body.users.at(-2).groups).toEqual(groups);
  });

  it.each([
    ["direct", [false, false]],
    ["asAsked", [false, true]],
    ["all", [true, true]],
  ])("shows in the look-up and the member list under the reading %s", async (reading, expected) => {
    const { user, members, member } = await organisation({ lookupProfiles: reading, profileMembers: reading });
    for (const [at, query] of ["", "?directOnly=false"].entries()) {
      expect((await user(member.email, query)).body.user.groups.includes(profile)).toBe(expected[at]);
      expect(emails(await members(profile, 0, query)).includes(member.email)).toBe(expected[at]);
    }
  });
});

it("lists each profile with its product, unless productNames is absent", async () => {
  const { groups, state } = await organisation();
  const products = async () =>
    (await groups()).body.groups.filter(({ type }) => type === "PRODUCT_PROFILE").map(({ productName }) => productName);
  expect(await products()).toEqual(["Adobe Experience Platform", "Acrobat Pro"]);
  state.options.productNames = "absent";
  expect(await products()).toEqual([undefined, undefined]);
});

it.each([
  "_product_admin_Adobe Experience Platform",
  "_compartment_admin",
  `_developer_${profile}`,
  "_admin_Data team",
])("lists the admin group %s once it has a member", async (name) => {
  const { groups, members, member } = await organisation();
  const listed = async () => (await groups()).body.groups.find(({ groupName }) => groupName === name);
  expect([await listed(), emails(await members(name))]).toEqual([undefined, []]);
  member.groups.push(name);
  expect([(await listed()).memberCount, emails(await members(name))]).toEqual([1, [member.email]]);
});

describe("a role", () => {
  it.each([
    ["kept", 200, 3],
    ["dropped", 200, 2],
    ["refused", 400, 0],
  ])("has a user without a profile %s", async (subjectsWithoutProfile, status, stored) => {
    const { bind, holders, state, member, outsider } = await organisation({ subjectsWithoutProfile });
    state.productProfiles[0].productName = "Renamed by Adobe (VA7)";
    const ids = [state.users[1].id, member.id, outsider.id];
    expect([(await bind(...ids)).status, holders()]).toEqual([status, ids.slice(0, stored)]);
  });

  it.each([
    ["keepRoles", 2],
    ["leaveRoles", 1],
  ])("with lostProfile %s has %s of two holders after one loses the last profile", async (lostProfile, left) => {
    const { bind, holders, run, member, outsider } = await organisation({ lostProfile });
    const ids = [outsider.id, member.id];
    await bind(...ids);
    await run({ usergroup: "Data team", do: [{ remove: { productConfiguration: [profile] } }] });
    expect(holders()).toEqual(ids.slice(0, left));
  });

  it("does not know a new user until newUserDelayMs has passed", async () => {
    const { bind, run, state } = await organisation({ newUserDelayMs: 5000, unknownSubjects: "refused" });
    const email = "new@example.org";
    await run({ user: email, do: [{ addAdobeID: { email } }] });
    expect((await bind(state.user(email).id)).status).toBe(400);
    passTime(5000);
    expect((await bind(state.user(email).id)).status).toBe(200);
  });
});

describe("the technical account's email", () => {
  it("has a UUID in it, and is not a subject", async () => {
    const { api, path, state } = await directory({ unknownSubjects: "refused" });
    const add = async (value) =>
      (await api.patch(`${path}/subjects`, [{ op: "add", path: "/api-integration", value }])).status;
    expect(state.technicalAccountEmail).toMatch(/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}@techacct\.adobe\.com$/);
    expect([await add(state.technicalAccountEmail), await add(state.credentials.technicalAccountId)]).toEqual([
      400, 204,
    ]);
  });

  it("can be the token's user_id", async () => {
    const { signIn, state } = await directory({ tokenUserId: "email" });
    const claims = (await signIn()).body.access_token.split(".")[1];
    expect(JSON.parse(Buffer.from(claims, "base64url").toString()).user_id).toBe(state.technicalAccountEmail);
  });
});
