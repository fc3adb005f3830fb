// What Pulumi lets a program do to any resource.
import * as pulumi from "@pulumi/pulumi";
import { evrythng, mparticle, periscope, treasuredata } from "../../provider";
import { failure, writes } from "../support/fixtures";
import { onEngine } from "../support/on-engine";
import { changedLines } from "../support/walk";

const tasksOf = (emulator, id) =>
  emulator.mparticle
    .role(id)
    .tasks.map(({ task_id }) => task_id)
    .sort();

test("unknown values pass the preview, and every output resolves", async () => {
  const { emulator, stack } = await onEngine();
  const program = () => {
    const source = new mparticle.CustomRole("source", { name: "Source", tasks: [] });
    const whole = new mparticle.CustomRole("whole", {
      name: source.id.apply((id) => `After ${id}`),
      tasks: source.id.apply(() => ["rules:view"]),
    });
    const part = new mparticle.CustomRole("part", {
      name: "Part",
      tasks: ["catalog:*", source.id.apply(() => "audiences:view")],
    });
    const { id, roleId, name, description, tasks, profile } = part;
    return {
      whole: whole.tasks,
      part: pulumi.all([id, roleId, name, description, tasks, profile]).apply((all) => JSON.stringify(all)),
    };
  };
  const preview = await stack.preview(program);
  expect(preview.changes).toEqual({ create: 3 });
  expect(preview.output).toMatch(/\(not known yet\): \[unknown\]\n\s+catalog:\*\s+: true/);

  const { outputs } = await stack.up(program);
  expect(outputs.whole).toEqual(["rules:view"]);
  expect(JSON.parse(outputs.part as string)).toEqual([
    "part",
    "part",
    "Part",
    null,
    ["audiences:view", "catalog:*"],
    null,
  ]);
  expect(tasksOf(emulator, "part")).toEqual(["audiences:view", "catalog:*", "user:core"]);
  expect(emulator.mparticle.role("whole").name).toBe("After source");
  expect((await stack.preview(program, { refresh: true })).changes).toEqual({});
});

test("a secret input stays secret in state and in messages", async () => {
  const { emulator, stack } = await onEngine();
  const program = (task) => () => {
    new mparticle.CustomRole("role", {
      name: "Role",
      description: pulumi.secret("MARKER text"),
      tasks: [pulumi.secret(task)],
    });
  };
  const message = await failure(stack.preview(program("MARKER:task")));
  expect(message).toContain("is not an mParticle task");
  const { output } = await stack.up(program("privacy:*"));
  await stack.refresh();
  expect(emulator.mparticle.role("role").description).toBe("MARKER text");
  const stored = JSON.stringify(await stack.state(), (key, value) => (key === "plaintext" ? undefined : value));
  expect(message + output + stored).not.toMatch(/MARKER|privacy:/);
});

test("ignoreChanges keeps a list, or one key of a map of lists", async () => {
  const { emulator, stack } = await onEngine();
  const program = (name, task, privileges) => () => {
    new mparticle.CustomRole("role", { name, tasks: [task] }, { ignoreChanges: ["tasks"] });
    new periscope.CustomRole("role", { name: "Role", privileges }, { ignoreChanges: ["privileges.Dashboard"] });
  };
  await stack.up(program("Old", "rules:view", { Dashboard: ["read_dashboards"] }));
  const changed = program("New", "rules:*", { Dashboard: ["create_dashboards"], AdminAccess: ["view_cached_tables"] });
  expect(changedLines((await stack.preview(changed)).output)).toEqual([
    "+ view_cached_tables: true",
    '~ name: "Old" => "New"',
  ]);
  await stack.up(changed);
  expect(tasksOf(emulator, "role")).toEqual(["rules:view", "user:core"]);
  expect(
    emulator.periscope
      .role("Role")
      .privileges.flatMap(({ permissions }) => permissions)
      .sort(),
  ).toEqual(["read_dashboards", "view_cached_tables"]);
});

test("works under a component that has another package's provider, and an alias renames it without a write", async () => {
  const { emulator, stack } = await onEngine();
  // Registering a real one would need that package's plugin.
  const foreign = () => Object.assign(Object.create(pulumi.ProviderResource.prototype), { __pkg: "aws" });
  const program =
    (name, opts = {}) =>
    () => {
      const team = new pulumi.ComponentResource("example:index:Team", "team");
      Object.assign(team, { __providers: { aws: foreign() } });
      return { roleId: new mparticle.CustomRole(name, { name: "Role", tasks: [] }, { parent: team, ...opts }).roleId };
    };
  await stack.up(program("old"));
  emulator.requests = [];
  expect(await failure(stack.up(program("new")))).toMatch(/aliases[^]*\{ import: "old" \}/);
  expect(await stack.up(program("new", { aliases: [{ name: "old" }] }))).toMatchObject({
    changes: {},
    outputs: { roleId: "old" },
  });
  expect(writes(emulator)).toEqual([]);
});

test("all of a resource's mistakes fail in one preview, with no stack trace", async () => {
  const { stack } = await onEngine();
  const message = await failure(
    stack.preview(
      () =>
        void new mparticle.CustomRole("role", { name: "x".repeat(65), descripton: "Typo", tasks: ["audiences:edt"] }),
    ),
  );
  expect(message).toContain('descripton is not an argument. Did you mean "description"?');
  expect(message).toContain("name has 65 characters, and mParticle allows 64");
  expect(message).toContain('Did you mean "audiences:edit"?');
  expect(message).not.toMatch(/^\s+at |\[object Object\]/m);
});

test.each([
  ["a look-up", (fail) => ({ roleId: periscope.getRoleOutput({ name: fail ? "Reed" : "Read" }).id })],
  [
    "another output",
    (fail) => ({ exclusive: pulumi.output(false).apply((no) => (fail ? Promise.reject(new Error("No")) : no)) }),
  ],
])("revokes nothing when %s that a binding needs fails", async (_, args) => {
  const { emulator, stack } = await onEngine();
  const roleId = emulator.periscope.role("Read").id;
  const program = (fail) => () => {
    new periscope.RoleSubjectBinding("read", { roleId, subjects: ["user:analyst@example.com"], ...args(fail) });
    new mparticle.CustomRole("bystander", { name: "Bystander", tasks: [] });
  };
  await stack.up(program(false));
  expect(await failure(stack.up(program(true)))).toContain("Nothing is deleted in this run");
  expect(emulator.periscope.user("analyst@example.com").roles).toContain(roleId);
});

test("the keys and short values of a secret are in no warning or error, not even a binding's", async () => {
  const { stack } = await onEngine();
  const program = (operation, subjects) => () => {
    const permissions = pulumi.secret({ globalRead: true, glResourceUpdate: true });
    const role = new evrythng.OperatorRole("role", { name: "Role", permissions });
    new evrythng.RoleSubjectBinding("holders", { roleId: role.id, subjects });
    const { id } = new treasuredata.Policy("policy", { name: "Policy" });
    new treasuredata.RoleSubjectBinding("members", { roleId: id, subjects });
    const grants = pulumi.secret({ Authentications: [{ operation }] });
    new treasuredata.PolicyPermission("grants", { policyId: id, permissions: grants });
  };
  const shown = [(await stack.up(program("use", []), { diff: true })).output];
  shown.push((await stack.preview(program("use", ["user:analyst@example.com"]))).output);
  shown.push(await failure(stack.preview(program("ful", []))));
  expect(shown[0]).toMatch(/"role": this newly gives powerful access:\s+what the secret argument permissions gives/);
  for (const name of ["holders", "members"])
    expect(shown[1]).toMatch(
      new RegExp(`"${name}": this newly gives powerful access:\\s+the role .* the secret argument`),
    );
  expect(shown.join()).not.toMatch(/globalRead|glResourceUpdate|Authentications|every project|\b(use|full?)\b/);
});
