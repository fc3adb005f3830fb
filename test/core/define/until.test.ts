import { applyFor } from "../../cli/apply/applying";
import { auditOf, brief, sourceOf } from "../../cli/audit/setting";
import { planFor } from "../../cli/plan/planning";
import { declare, secret } from "../../support/declaration";
import { afterTest, belowEngine, failure, writes } from "../../support/fixtures";
import { bindingVendors, membership, outageAfterWrite } from "../../support/memberships";

/** Moves the clock, and lets it run on. */
function travelTo(time: string) {
  jest.restoreAllMocks();
  const [now, shift] = [Date.now.bind(Date), Date.parse(time) - Date.now()];
  jest.spyOn(Date, "now").mockImplementation(() => now() + shift);
  afterTest(() => jest.restoreAllMocks());
}

async function setting(vendor) {
  travelTo("2127-03-01T00:00Z");
  // A file lock goes by the clock too.
  const lock = async () => ({ signal: new AbortController().signal, leave: async () => {}, release: async () => {} });
  const { emulator, stack } = await belowEngine({}, { lock });
  const site = membership(emulator, vendor, { addresses: true });
  const bind = (...subjects) => declare(`${vendor}:RoleSubjectBinding`, { roleId: site.roleId, subjects });
  return { emulator, stack, bind, ...site };
}

describe.each(bindingVendors)("%s", (vendor) => {
  test("access lasts through the day, and the next up revokes it with no edit", async () => {
    const { stack, bind, held, a, b } = await setting(vendor);
    const program = { team: bind(a, { subject: b, until: "2127-03-31" }) };
    await stack.up(program);
    expect(stack.state.get("team").inputs.subjects).toEqual({ [a]: true, [b]: "until 2127-03-31" });
    travelTo("2127-03-31T23:58Z");
    expect((await stack.refresh()).changes).toEqual({});
    expect((await stack.up(program)).changes).toEqual({});
    expect(held()).toEqual([a, b]);

    travelTo("2127-04-01T00:00Z");
    expect((await stack.up(program)).warnings).toContain(
      `${b} was listed until 2127-03-31, which has passed. You can remove it from the list.`,
    );
    expect(held()).toEqual([a]);
    await stack.refresh();
    expect((await stack.preview(program)).changes).toEqual({});
  });

  test("giving, moving and dropping an end writes nothing", async () => {
    const { emulator, stack, bind, a } = await setting(vendor);
    await stack.up({ team: bind(a) });
    emulator.requests = [];
    for (const until of ["2127-03-31", "2127-06-30T17:00+01:00", undefined]) {
      expect((await stack.up({ team: bind({ subject: a, until }) })).changes).toEqual({ update: 1 });
      expect((await stack.refresh()).changes).toEqual({});
    }
    expect(writes(emulator)).toEqual([]);
  });

  test("another binding that still declares the person keeps them", async () => {
    const { stack, bind, held, a } = await setting(vendor);
    const cover = bind({ subject: a, until: "2127-03-31" });
    await stack.up({ cover, team: bind(a) });
    travelTo("2127-04-01T00:00Z");
    await stack.up({ cover, team: bind(a) });
    expect(held()).toEqual([a]);
    await stack.up({ cover, team: bind() });
    expect(held()).toEqual([]);
  });
});

test("an instant counts in its own zone", async () => {
  const { stack, bind, held, a } = await setting("treasuredata");
  const program = { team: bind({ subject: a, until: "2127-03-31T17:00+01:00" }) };
  travelTo("2127-03-31T15:58Z");
  await stack.up(program);
  expect(held()).toEqual([a]);
  travelTo("2127-03-31T16:00Z");
  await stack.up(program);
  expect(held()).toEqual([]);
});

test("of two entries for one person, the later end counts", async () => {
  const { stack, bind, a, b } = await setting("treasuredata");
  const ends = ["2127-05-01", "2127-02-01", "2127-04-01"].map((until) => ({ subject: a, until }));
  await stack.up({ team: bind(...ends, { subject: b, until: "2127-05-01" }, b) });
  expect(stack.state.get("team").inputs.subjects).toEqual({ [a]: "until 2127-05-01", [b]: true });
});

test("an end survives a refresh that finds the person removed, and one that finds them back", async () => {
  const { stack, bind, grant, revoke, roleId, a } = await setting("treasuredata");
  await stack.up({ team: bind({ subject: a, until: "2127-03-31" }) });
  revoke(roleId, a);
  await stack.refresh();
  grant(roleId, a);
  await stack.refresh();
  expect(stack.state.get("team").outputs.subjects).toEqual({ [a]: "until 2127-03-31" });
});

test("at EVRYTHNG, an end does not let one person be declared in two roles", async () => {
  const { stack, bind, a } = await setting("evrythng");
  const admins = declare("evrythng:RoleSubjectBinding", {
    roleId: "admin",
    subjects: [{ subject: a, until: "2127-03-31" }],
  });
  expect(await failure(stack.preview({ team: bind(a), admins }))).toContain("which can hold only one role");
});

test.each([
  "03/04/2027",
  "2027-02-30",
  "2027-03-31T17:00",
  "30 days",
  "2027-3-1",
  "2027-03-31 17:00Z",
  "2027-03-31T25:00Z",
  "",
  20270331,
  {},
])("until %j fails the preview, showing both forms", async (until) => {
  const { stack, bind, a } = await setting("treasuredata");
  expect(await failure(stack.preview({ team: bind({ subject: a, until }) }))).toMatch(
    /^subjects\[0\]\.until .*"2027-03-31".*"2027-03-31T17:00\+01:00"/,
  );
});

test.each([
  [{ subject: "user:a@example.com", untill: "2027-03-31" }, 'subjects[0] takes no "untill". Did you mean "until"?'],
  [{ until: "2027-03-31" }, "subjects[0].subject is required."],
  [{ subject: "a@example.com" }, 'subjects[0].subject cannot be "a@example.com"'],
  [7, "subjects[0] must be a string, not a number."],
])("the entry %j fails the preview", async (entry, message) => {
  const { stack, bind } = await setting("treasuredata");
  expect(await failure(stack.preview({ team: bind(entry) }))).toContain(message);
});

describe.each(bindingVendors)("when an end date passes at %s and nothing else has changed", (vendor) => {
  /** A is listed and has been removed by hand. C is not listed and has been added by hand. B's date has passed. */
  async function afterIncident(args = {}, subjectsOf = (a, timed) => [a, timed]) {
    const site = await setting(vendor);
    const { stack, roleId, a, b, c } = site;
    const subjects = subjectsOf(a, { subject: b, until: "2127-03-31" });
    const program = { team: declare(`${vendor}:RoleSubjectBinding`, { roleId, subjects, ...args }) };
    await stack.up(program);
    site.revoke(roleId, a);
    site.grant(roleId, c);
    travelTo("2127-04-01T00:00Z");
    return { ...site, program };
  }

  test.each([
    ["plain", {}, undefined],
    ["exclusive", { exclusive: true }, undefined],
    ["secret", {}, (...both) => secret(both)],
  ])("a binding that is %s only revokes, as the plan says, and the drift stays until a refresh", async (...row) => {
    const [kind, args, subjectsOf] = row;
    const site = await afterIncident(args, subjectsOf);
    const { emulator, stack, program, held, a, c } = site;
    const { people } = await planFor(site, program);
    expect(people.flatMap(({ changes }) => changes.flatMap(({ rolesGained }) => rolesGained))).toEqual([]);
    expect(people.map(({ who }) => who)).toEqual(kind === "secret" ? [] : ["b@example.com"]);

    const { warnings } = await stack.up(program);
    expect(held()).toEqual([c]);
    expect(warnings).toMatch(/was changed outside Pulumi for user:\S+ This update only revokes/);
    expect(warnings).not.toContain("this also");
    expect((await stack.up(program)).changes).toEqual({});
    const drift = brief(await auditOf([sourceOf(emulator.env, stack)], { vendors: [vendor] }), /drift/);
    expect(drift).toContainEqual(expect.stringContaining("removed"));

    await stack.refresh();
    await stack.up(program);
    expect(held()).toEqual(kind === "exclusive" ? [a] : [a, c]);
  });

  test.each(["refusal", "outage"])("the try after a %s still only revokes", async (fault) => {
    const { emulator, stack, program, held, refuse, b, c } = await afterIncident({ exclusive: true });
    if (fault === "refusal") refuse(b);
    else outageAfterWrite(emulator);
    expect(await failure(stack.up(program))).toMatch(new RegExp(`Not revoked:\\n  ${b} (keeps|may keep) `));
    emulator.clearFaults();
    await stack.up(program);
    expect([held(), (await stack.up(program)).changes]).toEqual([[c], {}]);
  });

  test("the try after a failed `saas-rbac apply` still only revokes", async () => {
    const site = await afterIncident();
    const { emulator, stack, program, held, refuse, grant, revoke, roleId, a, b, c } = site;
    // It refreshes, so the incident comes after it.
    grant(roleId, a);
    refuse(b);
    await applyFor(site, program);
    expect(held()).toEqual([a, b, c]);
    emulator.clearFaults();
    revoke(roleId, a);
    await stack.up(program);
    expect(held()).toEqual([c]);
  });

  test("a new account at a listed address is not bound", async () => {
    const { stack, program, held, deleteAccount, addSubject, a, c } = await afterIncident();
    deleteAccount(a);
    addSubject("a");
    await stack.up(program);
    expect(held()).toEqual([c]);
  });

  test("an address that is waiting for an account keeps waiting", async () => {
    const waiting = "user:later@example.com";
    const { stack, program, held, addSubject, a, c } = await afterIncident({ allowPending: true }, (...both) => [
      ...both,
      waiting,
    ]);
    addSubject("later");
    await stack.up(program);
    expect(held()).toEqual([c]);
    await stack.refresh();
    await stack.up(program);
    expect(held()).toEqual([a, c, waiting]);
  });

  test("a refresh in the same run restores the rest too", async () => {
    const { stack, program, held, a } = await afterIncident({ exclusive: true });
    await stack.refresh();
    await stack.up(program);
    expect(held()).toEqual([a]);
  });

  test("an edit in the same run restores the rest too", async () => {
    const { stack, bind, held, a, b, c } = await afterIncident();
    await stack.up({ team: bind({ subject: a, until: "2128-01-01" }, { subject: b, until: "2127-03-31" }) });
    expect(held()).toEqual([a, c]);
  });

  test("of two who have expired, one who cannot be revoked is remembered, and the drift is not", async () => {
    const { emulator, stack, bind, held, revoke, refuse, roleId, a, b, c } = await setting(vendor);
    const program = { team: bind(a, ...[b, c].map((subject) => ({ subject, until: "2127-03-31" }))) };
    await stack.up(program);
    revoke(roleId, a);
    travelTo("2127-04-01T00:00Z");
    refuse(b);
    await failure(stack.up(program));
    expect(held()).toEqual([b]);
    emulator.clearFaults();
    await stack.up(program);
    expect(held()).toEqual([]);
  });

  test("a member whom an earlier update failed to add is still added", async () => {
    const { emulator, stack, bind, held, refuse, a, b, c } = await setting(vendor);
    const timed = { subject: b, until: "2127-03-31" };
    await stack.up({ team: bind(a, timed) });
    refuse(c);
    await failure(stack.up({ team: bind(a, timed, c) }));
    emulator.clearFaults();
    travelTo("2127-04-01T00:00Z");
    await stack.up({ team: bind(a, timed, c) });
    expect(held()).toEqual([a, c]);
  });

  test("the binding that once handed the member over only revokes too", async () => {
    const { stack, bind, held, revoke, roleId, a, b } = await setting(vendor);
    await stack.up({ team: bind(a, b) });
    const program = { team: bind(a), cover: bind({ subject: b, until: "2127-03-31" }) };
    await stack.up(program, { target: ["team"] });
    revoke(roleId, a);
    travelTo("2127-04-01T00:00Z");
    await stack.up(program);
    expect(held()).toEqual([]);
  });
});
