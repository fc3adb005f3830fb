import { directory } from "./adobe-account";
import { add, analyst, ann, create, dataOf, forGroup, forUser, profile, remove } from "./adobe-commands";
import { passTime, times } from "./calls";

const join = forUser(analyst, add("Data team"));
const dry = "?testOnly=true";

describe("a request", () => {
  it.each([
    [[]],
    [join],
    ["[{"],
    [times(11, () => join)],
    [[join, { do: [] }]],
    [[{ ...join, usergroup: "Data team" }]],
  ])("that is malformed is a 400 and does nothing (%#)", async (commands) => {
    const { action, state } = await directory();
    expect(await action(commands)).toMatchObject({ status: 400, body: { result: "error.command.malformed" } });
    expect(state.members("Data team")).toEqual([]);
  });

  it("is a 200 that counts commands, and gives each error its index and step", async () => {
    const { action, state } = await directory();
    const failing = { ...forUser(ann, create(), add("Nowhere")), requestID: "second" };
    const { status, body } = await action([join, failing]);
    const error = { errorCode: "error.group.not_found", message: "Group Nowhere was not found" };
    expect([status, body]).toEqual([
      200,
      {
        result: "partial",
        completed: 1,
        notCompleted: 1,
        completedInTestMode: 0,
        errors: [{ index: 1, step: 1, requestID: "second", user: ann, ...error }],
      },
    ]);
    state.options.stepNumbers = "string";
    expect(await action([forGroup("Nowhere", { deleteUserGroup: {} })])).toMatchObject({
      status: 200,
      body: { result: "error", completed: 0, errors: [{ step: "0", user: "Nowhere" }] },
    });
    expect((await action(times(10, () => join))).body).toEqual({
      result: "success",
      completed: 10,
      notCompleted: 0,
      completedInTestMode: 0,
    });
  });

  it.each([
    ["byKind", "success", 1],
    ["asSent", "partial", 0],
  ])("runs its commands %s", async (commandOrder, result, members) => {
    const { action, state } = await directory({ commandOrder });
    expect((await action([forUser(ann, add(profile)), forUser(ann, create())])).body.result).toBe(result);
    await action([join, forUser(analyst, remove("Data team"))]);
    expect(state.members("Data team")).toHaveLength(members);
  });

  it("is limited to 10 a minute, and the rest do nothing", async () => {
    const { action, users, state } = await directory();
    passTime(0);
    await Promise.all(times(10, () => action([join])));
    passTime(22_000);
    const { status, headers, body } = await action([forUser(ann, create())]);
    expect([status, headers.get("retry-after"), body.error_code]).toEqual([429, "38", "429050"]);
    expect([state.user(ann), (await users()).status]).toEqual([undefined, 200]);
    state.resetRateLimit();
    expect((await action([join])).status).toBe(200);
  });

  it("is a 403 for a credential that may only read", async () => {
    const { action, users } = await directory({ directoryWritable: false });
    expect([(await action([join])).status, (await users()).status]).toEqual([403, 200]);
  });

  it("is hidden from reads while they lag", async () => {
    const { run, user, emulator } = await directory();
    emulator.options.readLagMs = 5000;
    await run(forUser(ann, create()));
    expect((await user(ann)).status).toBe(404);
    passTime(5000);
    expect((await user(ann)).status).toBe(200);
  });
});

describe("a command", () => {
  const many = (count: number) => add(...times(count, () => "Data team"));

  it.each([
    ["error.command.create.not_first", {}, forUser(ann, add(profile), create())],
    ["error.command.create.more_than_one", {}, forUser(ann, create(), create())],
    ["error.command.removefromorg.not_last", {}, forUser(analyst, { removeFromOrg: {} }, add(profile))],
    ["error.command.add_remove.list_too_long", {}, forUser(ann, create(), many(11))],
    ["error.command.add_remove.list_too_long", { membershipLimit: "perCommand" }, forUser(analyst, many(6), many(5))],
    ["error.command.step.unknown", {}, forUser(ann, create(), { constructor: {} })],
    ["error.command.step.unknown", {}, forUser(ann, { ...create(), ...add(profile) })],
    ["error.command.step.unknown", {}, forGroup("Data team", create())],
    ["error.command.malformed", {}, forUser(analyst)],
    ["error.command.malformed", {}, forUser(analyst, { add: null })],
    ["error.command.malformed", {}, forUser(analyst, ...times(11, () => many(1)))],
    ["error.command.malformed", {}, { ...join, domain: "example.com" }],
    ["error.command.malformed", {}, forUser("analyst", add(profile))],
  ])("fails with %s before any step runs (%#)", async (code, options, command) => {
    const { run, state } = await directory(options);
    const before = dataOf(state);
    expect([await run(command), dataOf(state)]).toEqual([code, before]);
  });

  it("can have 10 steps of 10 names", async () => {
    expect(await (await directory()).run(forUser(analyst, ...times(10, () => many(10))))).toBe("success");
  });

  it.each([
    ["kept", ["Data team"]],
    ["undone", undefined],
  ])("that fails has its earlier steps %s, and runs no later step", async (earlierSteps, groups) => {
    const { run, state } = await directory({ earlierSteps });
    const person = state.user(analyst);
    await run(forUser(analyst, add("Data team"), add("Nowhere"), remove(profile)));
    expect(state.user(analyst)).toBe(person);
    expect([person.groups, person.profiles]).toEqual([groups, [profile]]);
  });

  it("fails once at the step that failCommand names", async () => {
    const { action, run, state } = await directory();
    state.failCommand({ name: ann, errorCode: "error.internal.add", step: 1 });
    const { body } = await action([join, forUser(ann, create(), add(profile))]);
    expect(body).toMatchObject({ completed: 1, errors: [{ index: 1, step: 1, errorCode: "error.internal.add" }] });
    expect([state.user(ann).profiles, await run(forUser(ann, add(profile)))]).toEqual([[], "success"]);
  });
});

describe("a dry run", () => {
  it("writes nothing, passes a double creation, and still finds errors", async () => {
    const { action, state, emulator } = await directory();
    const before = dataOf(state);
    const commands = [
      ...times(2, () => forUser(ann, create())),
      forUser("admin@example.com", { removeFromOrg: {} }),
      forGroup("Data team", { add: { user: [analyst] } }, { updateUserGroup: { name: "Renamed" } }),
      forUser(analyst, add("Nowhere")),
    ];
    expect((await action(commands, dry)).body).toMatchObject({ completed: 0, completedInTestMode: 4, notCompleted: 1 });
    expect([dataOf(state), emulator.requests.at(-1).write]).toEqual([before, false]);
  });

  it.each([
    ["lenient", "success"],
    ["strict", "error.user.not_found"],
  ])("that is %s answers steps on a user who does not exist yet with %s", async (dryRun, expected) => {
    const { run } = await directory({ dryRun });
    expect(await run(forUser(ann, add(profile)), dry)).toBe(expected);
    expect(await run(forUser(ann, create(), add(profile)), dry)).toBe(expected);
  });

  it.each([
    [true, 429],
    [false, 200],
  ])("with dryRunsCounted %s leaves a %s for the next request", async (dryRunsCounted, status) => {
    const { action } = await directory({ dryRunsCounted, actionsPerMinute: 1 });
    await action([join], dry);
    expect((await action([join])).status).toBe(status);
  });
});
