// A Periscope binding waits for the users that it lists. That must never hang a program.
import { setTimeout as sleep } from "node:timers/promises";
import { ComponentResource } from "@pulumi/pulumi";
import { periscope } from "../../provider";
import { failure } from "../support/fixtures";
import { membership } from "../support/memberships";
import { onEngine } from "../support/on-engine";

async function setUp() {
  const { emulator, stack } = await onEngine();
  const site = membership(emulator, "periscope");
  const bind = (subjects, opts?) => new periscope.RoleSubjectBinding("team", { roleId: site.roleId, subjects }, opts);
  const user = (name, email, opts?) => new periscope.User(name, { email, firstName: "A", lastName: "B" }, opts);
  return { emulator, stack, bind, user, ...site };
}

test("a user's email may come from a binding that does not list them, directly or through another resource", async () => {
  const { emulator, stack, bind, user, held, a } = await setUp();
  const program = () => {
    const { id } = bind([a, "user:slow@example.com"]);
    user(
      "direct",
      id.apply(() => "direct@example.com"),
    );
    const role = new periscope.CustomRole("role", { name: "Role", description: id });
    user(
      "indirect",
      role.id.apply(() => "indirect@example.com"),
    );
    user("slow", Promise.resolve(sleep(1500, "slow@example.com")));
  };
  const { output, changes } = await stack.up(program);
  expect([changes, held()]).toEqual([{ create: 5 }, [a, "user:slow@example.com"]]);
  expect(emulator.periscope.user("indirect@example.com")).toBeDefined();
  expect(output).not.toContain("warning");
});

test("a listed user that depends on its binding is an error naming both, and nothing is deleted", async () => {
  const { stack, bind, user, held, roleId, a } = await setUp();
  await stack.up(() => void new periscope.RoleSubjectBinding("old", { roleId, subjects: [a] }));
  const cycle = () => void user("new", "new@example.com", { dependsOn: bind(["user:new@example.com"]) });
  for (const message of [
    await failure(stack.preview(cycle)),
    await failure(stack.up(cycle, { continueOnError: true })),
  ])
    expect(message).toContain('periscope.RoleSubjectBinding "team" lists periscope.User "new"');
  expect(held()).toEqual([a]);

  const fromOutput = () => {
    const email = bind(["user:new@example.com"]).id.apply(() => "new@example.com");
    user("new", email);
  };
  expect(await failure(stack.preview(fromOutput))).toMatch(/"team": the email of periscope.User "new" is not known/);
});

test("a wait that a component or a promise turns into a cycle is given up, with a warning that names both", async () => {
  const { emulator, stack, bind, user, held, a, b } = await setUp();
  const { output } = await stack.up(() => {
    const parent = new ComponentResource("test:index:Team", "parent");
    const binding = bind([a, b], { parent });
    const { id, email, first_name: firstName, last_name: lastName } = emulator.periscope.user("a@example.com");
    new periscope.User("listed", { email, firstName, lastName }, { dependsOn: parent, import: id });
    user("unrelated", new Promise((resolve) => binding.id.apply(() => resolve("unrelated@example.com"))));
  });
  expect(output).toContain('"team" has stopped waiting for the email of periscope.User "unrelated"');
  expect(output).toContain('"team" lists periscope.User "listed", but has stopped waiting');
  expect(held()).toEqual([a, b]);
  expect(emulator.periscope.user("unrelated@example.com")).toBeDefined();
});

test("a binding waits for a listed user for as long as the engine is at work", async () => {
  const { emulator, stack, bind, user, held } = await setUp();
  const isCreate = ({ write, path, query }) => write && path.endsWith("/roles") && !query.test_mode;
  emulator.inject({ vendor: "periscope", when: isCreate, run: () => sleep(12_000) });
  const { output } = await stack.up(() => {
    bind(["user:new@example.com"]);
    user("new", "new@example.com", { dependsOn: new periscope.CustomRole("slow", { name: "Slow" }) });
  });
  expect([held(), output]).toEqual([["user:new@example.com"], expect.not.stringContaining("stopped waiting")]);
});
