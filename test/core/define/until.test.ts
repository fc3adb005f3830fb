import { declare } from "../../support/declaration";
import { afterTest, belowEngine, failure, writes } from "../../support/fixtures";
import { bindingVendors, membership } from "../../support/memberships";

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
      `${b} was listed until 2127-03-31, which has passed. The line can go.`,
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
