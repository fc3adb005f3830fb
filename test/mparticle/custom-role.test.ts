import { templates } from "../../provider/mparticle";
import { declare } from "../support/declaration";
import { fastStack } from "../support/fast-stack";
import { belowEngine, failure, writes } from "../support/fixtures";

const role = (args = {}, opts?) =>
  declare("mparticle:CustomRole", { name: "Analyst", tasks: ["rules:view"], ...args }, opts);
const ids = (emulator) => emulator.mparticle.roles.map(({ role_id }) => role_id).sort();
const tasksOf = (emulator, id) =>
  emulator.mparticle
    .role(id)
    .tasks.map(({ task_id }) => task_id)
    .sort();

describe("the manifest", () => {
  test("keeps a role that was made in the console, with fields and tasks that we do not know", async () => {
    const { emulator, stack } = await belowEngine();
    const stranger = structuredClone(
      emulator.mparticle.addRole({ role_id: "theirs", colour: "teal", tasks: [{ task_id: "retired:task" }] }),
    );
    await stack.up({ analyst: role() });
    await stack.destroy();
    expect(emulator.mparticle.roles).toEqual([stranger]);
  });

  test("keeps an unknown field of our own role through an update", async () => {
    const { emulator, stack } = await belowEngine();
    await stack.up({ analyst: role() });
    emulator.mparticle.edit(([ours]) => (ours.colour = "teal"));
    await stack.up({ analyst: role({ name: "Renamed" }) });
    expect(emulator.mparticle.roles).toMatchObject([{ role_id: "analyst", name: "Renamed", colour: "teal" }]);
  });

  test.each([
    ["a 500", { status: 500 }],
    ["a 404", { status: 404 }],
    ["no roles array", { status: 200, body: { version: 3 } }],
    ["a role with no id", { status: 200, body: { roles: [{ name: "Nameless" }] } }],
    ["HTML", { status: 200, body: "<html>Sign in</html>" }],
    ["a cut-off body", { truncate: true }],
  ])("is never written after a GET that gave %s", async (_, fault) => {
    const { emulator, stack } = await belowEngine();
    // The first GET is the check's; the second is the one that the PUT would be built on.
    emulator.inject({ method: "GET", path: "/roles", skip: 1, times: Infinity, ...fault } as never);
    expect(await failure(stack.up({ analyst: role() }))).toContain("mParticle could not read the role manifest");
    expect(writes(emulator)).toEqual([]);
    expect(stack.state.size).toBe(0);
  });

  test("is empty where mParticle answers null before the first role", async () => {
    const { emulator, stack } = await belowEngine({ mparticle: { emptyManifest: "null" } });
    await stack.up({ analyst: role() });
    expect(emulator.mparticle.roles).toMatchObject([{ role_id: "analyst" }]);
    await stack.destroy();
    expect(emulator.mparticle.roles).toEqual([]);
  });

  test("is locked by organisation, so stacks of two accounts lose nothing", async () => {
    const { emulator, stack } = await belowEngine({ latencyMs: 60 });
    const other = fastStack(emulator, { env: { ...stack.env, MPARTICLE_ACCOUNT_ID: "77" } });
    await Promise.all([stack.up({ one: role({ name: "One" }) }), other.up({ two: role({ name: "Two" }) })]);
    expect(ids(emulator)).toEqual(["one", "two"]);
  });

  test.each([
    ["absent", undefined],
    ["ignored", 1],
    ["enforced", 1],
  ] as const)("goes back with its version echoed when that is %s", async (version, sent) => {
    const { emulator, stack } = await belowEngine({ mparticle: { version } });
    await stack.up({ analyst: role() });
    expect(writes(emulator).map(({ body }) => body.version)).toEqual([sent]);
  });

  test("is read again and rebuilt when an enforced version refuses the write", async () => {
    const { emulator, stack } = await belowEngine({ mparticle: { version: "enforced" } });
    emulator.inject({ method: "PUT", run: () => void emulator.mparticle.addRole({ role_id: "theirs" }) });
    await stack.up({ analyst: role() });
    expect(ids(emulator)).toEqual(["analyst", "theirs"]);
  });

  test("is never sent again as it was after a lost answer", async () => {
    const { emulator, stack } = await belowEngine();
    emulator.inject({ method: "PUT", drop: true });
    emulator.inject({
      method: "GET",
      when: () => writes(emulator).length > 0,
      run: () => void emulator.mparticle.addRole({ role_id: "newer" }),
    });
    await stack.up({ analyst: role() });
    expect(ids(emulator)).toEqual(["analyst", "newer"]);
  });

  test.each([403, 404])("a %i drops no role from state", async (status) => {
    const { emulator, stack } = await belowEngine();
    await stack.up({ analyst: role() });
    emulator.inject({ path: "/roles", status, times: Infinity });
    expect(await failure(stack.refresh())).toContain("Check mparticle:pod, orgId and accountId");
    await failure(stack.destroy());
    expect(stack.state.size).toBe(1);
  });

  test("takes any 2xx for a PUT, whatever its body", async () => {
    const { emulator, stack } = await belowEngine();
    emulator.inject({ method: "PUT", applied: true, status: 202, body: "Accepted" });
    await stack.up({ analyst: role() });
    expect(writes(emulator)).toHaveLength(1);
  });
});

describe("the id", () => {
  test("is made from the resource's name in safe characters, differently for each name", async () => {
    const { emulator, stack } = await belowEngine();
    const names = ["plain_name-1", "Café team", "Café/team", "分析", "x".repeat(80)];
    await stack.up(Object.fromEntries(names.map((name, n) => [name, role({ name: `Role ${n}` })])));
    expect(new Set(ids(emulator)).size).toBe(names.length);
    for (const id of ids(emulator)) expect(id).toMatch(/^[\w-]{1,64}$/);
    expect(stack.id("plain_name-1")).toBe("plain_name-1");
  });

  test("is kept when the program stops giving it", async () => {
    const { stack } = await belowEngine();
    await stack.up({ analyst: role({ roleId: "chosen" }) });
    expect((await stack.preview({ analyst: role() })).changes).toEqual({});
  });

  test("changes under the same name by deleting first", async () => {
    const { emulator, stack } = await belowEngine();
    await stack.up({ analyst: role() });
    expect((await stack.up({ analyst: role({ roleId: "other" }) })).changes).toEqual({ replace: 1 });
    expect(ids(emulator)).toEqual(["other"]);
  });

  test("does not change to one that exists, and the old role stays", async () => {
    const { emulator, stack } = await belowEngine();
    emulator.mparticle.addRole({ role_id: "theirs" });
    await stack.up({ analyst: role() });
    expect(await failure(stack.up({ analyst: role({ roleId: "theirs" }) }))).toContain('{ import: "theirs" }');
    expect(ids(emulator)).toEqual(["analyst", "theirs"]);
  });

  test("shows the server's reason for a character that it refuses", async () => {
    const { stack } = await belowEngine();
    expect(await failure(stack.up({ analyst: role({ roleId: "a<b" }) }))).toMatch(
      /could not create role "a<b": .*restricted.* \(400\)/i,
    );
  });
});

describe("the description", () => {
  test("is never sent empty, is left alone until declared, and is reset once removed", async () => {
    const { emulator, stack } = await belowEngine();
    const description = () => emulator.mparticle.role("analyst").description;
    await stack.up({ analyst: role() });
    expect(description()).toBe("Analyst");

    emulator.mparticle.edit(([ours]) => (ours.description = "By hand"));
    expect((await stack.refresh()).changes).toEqual({});
    await stack.up({ analyst: role({ tasks: [] }) });
    expect(description()).toBe("By hand");

    expect((await stack.up({ analyst: role({ description: "Ours" }) })).warnings).toContain('- description: "By hand"');
    await stack.up({ analyst: role() });
    expect(description()).toBe("Analyst");
  });

  test.each([null, undefined, ""])("reads as empty when it is %p", async (description) => {
    const { emulator, stack } = await belowEngine();
    await stack.up({ analyst: role({ description: "Ours" }) });
    emulator.mparticle.edit(([ours]) => (ours.description = description));
    await stack.refresh();
    expect(stack.state.get("analyst").outputs.description).toBe("");
  });
});

describe("tasks", () => {
  test("order, repeats, a shuffling server and user:core are no change", async () => {
    const { stack } = await belowEngine({ shuffle: true });
    await stack.up({ analyst: role({ tasks: ["rules:view", "catalog:*", "audiences:view"] }) });
    expect((await stack.refresh()).changes).toEqual({});
    expect(
      (
        await stack.preview({
          analyst: role({ tasks: ["user:core", "audiences:view", "rules:view", "catalog:*", "rules:view"] }),
        })
      ).changes,
    ).toEqual({});
  });

  test("an empty list is sent as user:core alone", async () => {
    const { emulator, stack } = await belowEngine({ mparticle: { emptyTasks: "refused" } });
    await stack.up({ analyst: role({ tasks: [] }) });
    expect(tasksOf(emulator, "analyst")).toEqual(["user:core"]);
  });

  test("are checked against the live list, whatever their form, and * is not expanded", async () => {
    const { emulator, stack } = await belowEngine();
    emulator.mparticle.tasks.push({ task_id: "nocolon", display_name: null, description: null });
    await stack.up({ analyst: role({ tasks: ["nocolon", "rules:*", "rules:view"] }) });
    expect(tasksOf(emulator, "analyst")).toEqual(["nocolon", "rules:*", "rules:view", "user:core"]);
  });

  test("one that the vendor retired blocks no other change", async () => {
    const { emulator, stack } = await belowEngine();
    await stack.up({ analyst: role() });
    emulator.mparticle.tasks = emulator.mparticle.tasks.filter(({ task_id }) => task_id !== "rules:view");
    await stack.up({ analyst: role({ tasks: ["rules:view", "catalog:*"] }) });
    expect(tasksOf(emulator, "analyst")).toContain("catalog:*");
  });

  test("a change warns of the console's edits that it will also undo", async () => {
    const { emulator, stack } = await belowEngine();
    await stack.up({ analyst: role() });
    emulator.mparticle.edit(([ours]) => (ours.tasks = [{ task_id: "catalog:*" }]));
    const { warnings } = await stack.preview({ analyst: role({ name: "Renamed" }) });
    expect(warnings).toMatch(
      /"analyst": this also removes[^]*- tasks: catalog:\*[^]*also restores[^]*\+ tasks: rules:view/,
    );
  });

  test("every template can be created, and those that sound read-only say that they are not", async () => {
    const { emulator, stack } = await belowEngine();
    await stack.up(Object.fromEntries(Object.entries(templates).map(([key, template]) => [key, role(template)])));
    const sizes = Object.fromEntries(Object.keys(templates).map((key) => [key, tasksOf(emulator, key).length - 1]));
    expect(sizes).toEqual({
      user: 10,
      admin: 15,
      compliance: 10,
      adminAndCompliance: 17,
      audiencesOnly: 1,
      readOnly: 8,
      support: 15,
    });
    for (const { tasks, description } of [templates.readOnly, templates.compliance]) {
      expect(tasks).toEqual(expect.arrayContaining(["identity_settings:*", "workspaces:*"]));
      expect(description).toContain("identity settings and workspaces");
    }
  });
});

describe("deleting", () => {
  test.each(["assigned", "membership"] as const)(
    "a held role fails alone, stays in state and says what to do (%s)",
    async (heldWording) => {
      const { emulator, stack } = await belowEngine({ mparticle: { heldWording } });
      await stack.up({ held: role({ name: "Held" }), free: role({ name: "Free" }) });
      emulator.mparticle.held.add("held");
      expect(await failure(stack.destroy())).toMatch(
        /^held: mParticle could not delete role "held": .* \(400\)\.\nUnassign it under Settings > User Management/,
      );
      expect([ids(emulator), [...stack.state.keys()]]).toEqual([["held"], ["held"]]);
    },
  );

  test("a role that is already gone writes nothing", async () => {
    const { emulator, stack } = await belowEngine();
    await stack.up({ analyst: role() });
    emulator.mparticle.edit((roles) => roles.pop());
    expect(await failure(stack.preview({ analyst: role({ tasks: [] }) }))).toContain("pulumi up --refresh");
    await stack.destroy();
    expect(writes(emulator)).toHaveLength(1);
  });
});

describe("in preview", () => {
  test.each([
    [{ name: "x".repeat(65) }, "name has 65 characters, and mParticle allows 64. Shorten it."],
    [{ roleId: "x".repeat(65) }, "roleId has 65 characters"],
    [{ description: "x".repeat(257) }, "description has 257 characters, and mParticle allows 256"],
    [{ name: " " }, "name must not be empty."],
    [{ name: undefined }, "name is required."],
    [{ tasks: "rules:view" }, "tasks must be a list, not a string."],
    [{ tasks: [{ task_id: "rules:view" }] }, "tasks[0] must be a string, not an object."],
    [{ tasks: ["rules:veiw"] }, 'tasks: "rules:veiw" is not an mParticle task. Did you mean "rules:view"?'],
    [{ task: [] }, 'task is not an argument. Did you mean "tasks"?'],
    [{ profile: "e u" }, "profile must start with a letter"],
  ])("%j fails", async (args, message) => {
    const { emulator, stack } = await belowEngine();
    expect(await failure(stack.preview({ analyst: role(args) }))).toContain(message);
    expect(writes(emulator)).toEqual([]);
  });

  test("the 101st role fails, counting those that the program adds, unless the limit was raised", async () => {
    const { emulator, stack } = await belowEngine();
    for (let n = 0; n < 99; n++) emulator.mparticle.addRole({ role_id: `theirs-${n}` });
    const program = { one: role({ name: "One" }), two: role({ name: "Two" }) };
    expect(await failure(stack.preview(program))).toMatch(/^This would be role 101, and mParticle allows 100/);
    stack.env.MPARTICLE_ROLE_LIMIT = "200";
    expect((await stack.preview(program)).changes).toEqual({ create: 2 });
  });

  test.each([
    [{ roleId: "same" }, { roleId: "same", name: "Other" }, 'roleId "same"'],
    [{}, {}, 'the name "Analyst"'],
    [{}, { roleId: "one", name: "Other" }, 'roleId "one"'],
  ])("%j beside %j fails naming both", async (first, second, what) => {
    const { stack } = await belowEngine();
    const message = await failure(stack.preview({ one: role(first), two: role(second) }));
    expect(message).toContain(`mparticle.CustomRole "one" and mparticle.CustomRole "two" both declare ${what}`);
  });

  test("a name that the console has taken fails, for a new role and for a renamed one", async () => {
    const { emulator, stack } = await belowEngine();
    emulator.mparticle.addRole({ role_id: "theirs", name: "Taken" });
    expect(await failure(stack.preview({ analyst: role({ name: "Taken" }) }))).toMatch(
      /aliases[^]*\{ import: "theirs" \}/,
    );
    await stack.up({ analyst: role() });
    expect(await failure(stack.preview({ analyst: role({ name: "Taken" }) }))).toContain(
      'already has role "Taken" (id theirs)',
    );
  });
});

test("a role that appears between the check and the write is not taken over", async () => {
  const { emulator, stack } = await belowEngine();
  emulator.inject({
    method: "GET",
    path: "/roles",
    skip: 1,
    run: () => void emulator.mparticle.addRole({ role_id: "analyst" }),
  });
  expect(await failure(stack.up({ analyst: role() }))).toContain('{ import: "analyst" }');
  expect(writes(emulator)).toEqual([]);
});
