import { directory } from "./adobe-account";
import { add, analyst, ann, create, dataOf, forUser, profile } from "./adobe-commands";

const leave = (email: string, value = {}) => forUser(email, { removeFromOrg: value });
const newUser = (email: string, step?: string, fields = {}) => forUser(email, create({ email, ...fields }, step));

async function withAnn(options = {}) {
  const account = await directory(options);
  const person = account.state.addUser({ email: ann, type: "federatedID", groups: ["Data team"] });
  account.state.addSubject(account.role.id, person.id);
  account.state.domains.push({ name: "eu.example.com", type: "federatedID" });
  return { ...account, person, id: person.id };
}

describe("creation", () => {
  it.each([
    ["createFederatedID", ann, "federatedID", /@example\.com$/],
    ["createEnterpriseID", "ann@example.net", "enterpriseID", /@example\.net$/],
    ["addAdobeID", "ann@example.org", "adobeID", /@AdobeID$/],
  ])("by %s makes an active user with no profile", async (step, email, type, id) => {
    const { run, user } = await directory();
    expect(await run(newUser(email, step))).toBe("success");
    const found = (await user(email)).body.user;
    expect(found).toMatchObject({ email, type, firstname: "Ann", country: "GB", id: expect.stringMatching(id) });
    expect(found).not.toHaveProperty("groups");
  });

  it.each([
    ["error.user.email.invalid", {}, forUser(ann, create({ email: "ann" }))],
    ["error.user.must_match_email", {}, forUser("bob@example.com", create())],
    ["error.user.firstname_missing", {}, forUser(ann, create({ firstname: undefined }))],
    ["error.user.lastname_missing", {}, forUser(ann, create({ lastname: "" }))],
    ["error.country.invalid", {}, forUser(ann, create({ country: "gb" }))],
    ["error.country.invalid", {}, forUser(ann, create({ country: undefined }))],
    ["error.command.string.too_long", {}, newUser(`${"a".repeat(49)}@example.com`)],
    ["error.command.string.too_long", {}, forUser(ann, create({ lastname: "a".repeat(251) }))],
    ["error.option.illegal", {}, forUser(ann, create({ option: "errorIfAlreadyExists" }))],
    ["error.domain.trust.nonexistent", {}, newUser("ann@example.org")],
    ["error.user.belongs_to_another_org", {}, newUser("ann@other.example")],
    ["error.user.domain_enforcement", {}, newUser("ann@other.example", "addAdobeID")],
    ["error.user.type_mismatch", {}, newUser(ann, "createEnterpriseID")],
    ["error.user.type_not_available", { adobeIdsAvailable: false }, newUser(ann, "addAdobeID")],
    ["error.user.already_in_org", {}, newUser(analyst, "addAdobeID")],
    ["error.internal.create_failed", { directorySync: true }, newUser(ann)],
  ])("fails with %s (%#)", async (code, options, command) => {
    const { run, state } = await directory(options);
    state.domains.push({ name: "other.example", type: "federatedID", foreign: true, enforced: true });
    expect([await run(command), state.users.length]).toEqual([code, 4]);
  });

  it.each([
    ["ignoreIfAlreadyExists", "User"],
    ["updateIfAlreadyExists", "Lee"],
  ])("with %s goes on to the later steps", async (option, lastname) => {
    const { run, person, state } = await withAnn();
    expect(await run(forUser(ann, create({ option }), add("_support_admin")))).toBe("success");
    expect(person).toMatchObject({ lastname, groups: ["Data team", "_support_admin"] });
    expect([state.users.length, person.country]).toEqual([5, undefined]);
  });

  it.each([
    ["secondIdentity", 5, "federatedID"],
    ["nothingCreated", 4, "adobeID"],
  ])("beside an Adobe ID reports success with %s", async (existingAdobeId, count, type) => {
    const { run, members, state } = await directory({ existingAdobeId });
    expect(await run(forUser(analyst, create({ email: analyst }), add("Data team")))).toBe("success");
    expect(state.users).toHaveLength(count);
    expect((await members("Data team")).body.users).toMatchObject([{ type }]);
  });

  it.each([
    ["exists", "error.user.already_in_org", "disabled"],
    ["reactivated", "success", "active"],
  ])("of a disabled user finds one who %s", async (existingInactiveUser, result, status) => {
    const { run, person } = await withAnn({ existingInactiveUser });
    person.status = "disabled";
    expect([await run(newUser(ann)), person.status]).toEqual([result, status]);
  });

  it("takes a user name with its domain", async () => {
    const { run, user } = await directory();
    expect(await run({ ...forUser("alee", create(), add(profile)), domain: "example.com" })).toBe("success");
    expect((await user("alee", "?domain=example.com")).body.user).toMatchObject({
      email: ann,
      username: "alee",
      groups: [profile],
    });
  });
});

describe("an update", () => {
  it.each([
    ["same", true],
    ["new", false],
  ])("keeps what it leaves out, and a new address has the %s id", async (changedEmailId, same) => {
    const { run, user, id } = await withAnn({ changedEmailId });
    const email = "ann.lee@eu.example.com";
    expect(await run(forUser(ann, { update: { email, lastname: "Lee" } }, add("_support_admin")))).toBe("success");
    const found = (await user(email)).body.user;
    expect(found).toMatchObject({ username: email, firstname: "Example", lastname: "Lee", domain: "eu.example.com" });
    expect([found.id === id, (await user(ann)).status]).toEqual([same, 404]);
  });

  it("does not change only the letter case of an address", async () => {
    const { run, person } = await withAnn();
    await run(forUser(ann, { update: { email: "Ann@example.com" } }));
    expect(person.email).toBe(ann);
  });

  it.each([
    ["error.update.adobeid.no", analyst, { firstname: "A" }],
    ["error.update.country.no_update", ann, { country: "FR" }],
    ["error.user.email.name_in_use", ann, { email: "bob@example.com" }],
    ["error.user.change_domain_update.no", ann, { email: "ann@example.net", firstname: "A" }],
    ["error.domain.trust.nonexistent", ann, { email: "ann@example.org" }],
    ["error.user.nonexistent", "nobody@example.com", { firstname: "A" }],
  ])("fails with %s", async (code, email, update) => {
    const { run, state } = await withAnn();
    state.addUser({ email: "bob@example.com", type: "federatedID" });
    const before = dataOf(state);
    expect([await run(forUser(email, { update })), dataOf(state)]).toEqual([code, before]);
  });

  it.each(["not_found", "not_in_org"])("can call a missing user %s", async (missingUserCode) => {
    const { run } = await directory({ missingUserCode });
    expect(await run(forUser(ann, { update: { firstname: "A" } }))).toBe(`error.user.${missingUserCode}`);
  });
});

describe("removal", () => {
  it("reports success for nobody", async () => {
    const { run, state } = await directory();
    expect([await run(leave(ann)), state.users.length]).toEqual(["success", 4]);
  });

  it.each([
    [undefined, "adobeID"],
    [true, "federatedID"],
  ])("with useAdobeID %s leaves the %s of two identities", async (useAdobeID, type) => {
    const { run, user, state } = await withAnn();
    state.addUser({ email: ann });
    await run({ ...leave(ann), useAdobeID });
    expect((await user(ann)).body.user.type).toBe(type);
  });

  it.each([
    [{}, {}, true, 0],
    [{ deletedUsers: "keepRoles" }, {}, true, 1],
    [{ returningUserId: "new" }, {}, false, 0],
    [{}, { deleteAccount: true }, false, 0],
  ])("with %j and %j lets the person return without their groups", async (options, value, sameId, subjects) => {
    const { run, user, role, id } = await withAnn(options);
    await run(leave(ann, value));
    expect([(await user(ann)).status, role.subjects.length]).toEqual([404, subjects]);
    await run(newUser(ann));
    const back = (await user(ann)).body.user;
    expect([back.id === id, back.groups]).toEqual([sameId, undefined]);
  });

  it("never deletes an Adobe ID", async () => {
    const { run, state } = await directory();
    await run(leave(analyst, { deleteAccount: true }));
    expect(state.formerUsers).toMatchObject([{ email: analyst, status: "removed" }]);
  });

  it.each([
    [{}, "success", 3],
    [{ systemAdminRemoval: "refused" }, "error.internal.removefromorg", 4],
    [{ systemAdminRemoval: "ignored" }, "success", 4],
    [{ directorySync: true }, "error.internal.removefromorg", 4],
  ])("of a system administrator with %j gives %s", async (options, result, left) => {
    const { run, state } = await directory(options);
    expect([await run(leave("admin@example.com")), state.users.length]).toEqual([result, left]);
  });
});
