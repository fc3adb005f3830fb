// Each stack holds the bindings of all four vendors.
import { setTimeout as sleep } from "node:timers/promises";
import * as rbac from "../../provider";
import { failure, writes } from "../support/fixtures";
import { bindingVendors, membership } from "../support/memberships";
import { onEngine } from "../support/on-engine";
import { changedLines } from "../support/walk";

jest.setTimeout(420_000);

function signal() {
  let send;
  return { sent: new Promise((resolve) => (send = resolve)), send };
}

async function setUp(vendors = bindingVendors) {
  const { emulator, stack } = await onEngine();
  const teams = vendors.map((vendor) => membership(emulator, vendor));
  const program = (declare) => () => {
    for (const team of teams) {
      const bind = (name, args, opts?) =>
        new rbac[team.vendor].RoleSubjectBinding(`${team.vendor}-${name}`, { roleId: team.roleId, ...args }, opts);
      declare(bind, team);
    }
  };
  const expectHolders = (...names) => {
    for (const team of teams)
      expect([team.vendor, team.held()]).toEqual([team.vendor, names.map((name) => team[name]).sort()]);
  };
  const urns = (name) => Promise.all(teams.map(({ vendor }) => stack.urn(`${vendor}-${name}`)));
  /** Collects each vendor at which `a` was without the role, after any write. */
  const watchA = () => {
    const gaps = new Set();
    emulator.afterWrite(() => teams.forEach((team) => team.held().includes(team.a) || gaps.add(team.vendor)));
    return gaps;
  };
  return { emulator, stack, teams, program, expectHolders, urns, watchA };
}

test("renaming or replacing a binding never revokes its subject", async () => {
  const { stack, program, expectHolders, urns, watchA } = await setUp();
  await stack.up(program((bind, { a, b }) => bind("old", { subjects: [a, b] })));
  const gaps = watchA();

  const renamed = program((bind, { a }) => bind("new", { subjects: [a] }));
  expect((await stack.up(renamed)).changes).toEqual({ create: 4, delete: 4 });
  expectHolders("a");

  expect((await stack.up(renamed, { replace: await urns("new") })).changes).toEqual({ replace: 4 });
  const deleteFirst = program((bind, { a }) => bind("new", { subjects: [a] }, { deleteBeforeReplace: true }));
  await stack.up(deleteFirst, { replace: await urns("new") });

  // Only the deletion is targeted, so the provider sees no check at all.
  const renamedAgain = program((bind, { a }) => bind("newest", { subjects: [a] }));
  expect((await stack.up(renamedAgain, { target: await urns("new") })).changes).toEqual({ delete: 4 });
  await stack.up(renamedAgain);
  expectHolders("a");
  expect([...gaps]).toEqual([]);

  // Here too the program declares the subject, but nothing is meant to stay.
  await stack.destroy({ runProgram: true });
  expectHolders();
});

test("moving a subject between two bindings of a role never revokes it", async () => {
  const { stack, program, expectHolders, urns, watchA } = await setUp();
  const layout = (where, link: (first) => object[] = () => []) =>
    program((bind, { a, b, c }) => {
      const first = bind("first", { subjects: where === "first" ? [a, b] : [b] });
      const [args, opts] = link(first);
      bind("second", { subjects: where === "second" ? [a, c] : [c], ...args }, opts);
    });
  await stack.up(layout("first"));
  const gaps = watchA();

  const preview = await stack.preview(layout("second"));
  expect(preview.output).toMatch(/is not revoked here, because adobe.RoleSubjectBinding "adobe-second" declares it/);
  expect(preview.output).not.toMatch(/gap in access/);

  await stack.up(layout("second", (first) => [{}, { dependsOn: first }]));
  await stack.up(layout("first"), { parallel: 1 });
  await stack.up(layout("second", (first) => [{ roleId: first.roleId }]));
  await stack.up(layout("first"), { target: await urns("second") });
  await stack.up(layout("first"));
  expectHolders("a", "b", "c");
  expect([...gaps]).toEqual([]);

  const hidden = layout("second", (first) => [
    { roleId: first.roleId.apply(String), subjects: first.subjects.apply(() => []) },
  ]);
  expect((await stack.preview(hidden)).output).toMatch(
    /there may be a gap in access for user:a@example.com: what periscope.RoleSubjectBinding "periscope-second"/,
  );
});

test("the preview warns of a gap when a subject moves to a binding that is declared too late", async () => {
  const { stack, teams } = await setUp();
  const [{ roleId, a }] = teams;
  const { RoleSubjectBinding } = rbac.periscope;
  await stack.up(() => void new RoleSubjectBinding("first", { roleId, subjects: [a] }));
  const { output } = await stack.preview(() => {
    new RoleSubjectBinding("first", { roleId, subjects: [] }).id.apply(
      () => new RoleSubjectBinding("late", { roleId, subjects: [a] }),
    );
  });
  expect(output).toContain(
    `"late": there may be a gap in access for ${a}: periscope.RoleSubjectBinding "first" can remove it`,
  );
});

test("a subject that is claimed while its removal is on the way ends up with the role", async () => {
  const { emulator, stack, teams } = await setUp();
  const { roleId, a, held } = teams.find(({ vendor }) => vendor === "adobe");
  const { RoleSubjectBinding } = rbac.adobe;
  await stack.up(() => void new RoleSubjectBinding("first", { roleId, subjects: [a] }));

  const [removing, lateIsCreating] = [signal(), signal()];
  // The removal is held back until the late binding has had time to look.
  emulator.inject({ method: "PATCH", run: () => (removing.send(), lateIsCreating.sent.then(() => sleep(1500))) });
  const onOutput = (text) => /late creating/.test(text) && lateIsCreating.send();
  const program = async () => {
    new RoleSubjectBinding("first", { roleId, subjects: [] });
    await removing.sent;
    new RoleSubjectBinding("late", { roleId, subjects: [a] });
  };
  await stack.up(program, { onOutput });
  expect(held()).toEqual([a]);
});

test("members that a binding does not list survive, until it is exclusive", async () => {
  const { emulator, stack, teams, program, expectHolders } = await setUp();
  for (const team of teams) for (const subject of [team.a, team.c]) team.grant(team.roleId, subject);

  await stack.up(program((bind, { a, b }) => bind("team", { subjects: [a, b] })));
  expectHolders("a", "b", "c");
  await stack.up(program((bind, { b }) => bind("team", { subjects: [b] })));
  expectHolders("b", "c");

  const exclusive = program((bind, { b }) => bind("team", { subjects: [b], exclusive: true }));
  emulator.requests = [];
  const { output } = await stack.preview(exclusive);
  for (const { c } of teams) expect(output).toContain(`- subjects: ${c}`);
  expect(writes(emulator)).toEqual([]);
  await stack.up(exclusive);
  expectHolders("b");

  for (const team of teams) team.grant(team.roleId, team.a);
  await stack.refresh();
  expect(changedLines((await stack.preview(exclusive)).output)).toEqual(teams.map(({ a }) => `- ${a}: true`).sort());
  await stack.destroy();
  expectHolders("a");
});

test("one subject in two bindings of a role is an early error naming both, even while the role has no id", async () => {
  const { emulator, stack, teams } = await setUp();
  for (const { vendor, roleClass, a } of teams) {
    const message = await failure(
      stack.preview(() => {
        const role = new rbac[vendor][roleClass]("role", { name: "New" });
        for (const name of ["one", "two"])
          new rbac[vendor].RoleSubjectBinding(name, { roleId: role.id, subjects: [a] });
      }),
    );
    expect(message).toMatch(/RoleSubjectBinding "(one|two)" and \w+.RoleSubjectBinding "(one|two)" both declare/);
  }
  expect(writes(emulator)).toEqual([]);
});

test("a secret subject is in plain text nowhere in state or output", async () => {
  const { stack, program, expectHolders, teams } = await setUp();
  const { secret } = await import("@pulumi/pulumi");
  const { output } = await stack.up(program((bind, { a, b }) => bind("team", { subjects: [b, secret(a)] })));
  expectHolders("a", "b");
  await stack.refresh();
  const stored = JSON.stringify(await stack.state(), (key, value) => (key === "plaintext" ? undefined : value));
  for (const { a } of teams) expect(stored + output).not.toContain(a);
});

test("a role with 5,000 members refreshes with no false drift, and one removed by hand is restored", async () => {
  // The engine treats every vendor alike. Each of them is tested at this size below it.
  const { emulator, stack, teams, program } = await setUp(["adobe"]);
  // The engine would write the whole state before and after each step, which is most of its work here.
  stack.setEnv({ PULUMI_SKIP_CHECKPOINTS: "true" });
  for (const team of teams) {
    team.everyone = Array.from({ length: 5000 }, (_, n) => team.addSubject(`member${n}`));
    for (const subject of team.everyone) team.grant(team.roleId, subject);
  }
  // The engine's time grows with the square of one list's length; a single list of 5,000 is tested below it.
  const all = program((bind, { everyone }) => {
    for (let from = 0; from < 5000; from += 500) bind(`from-${from}`, { subjects: everyone.slice(from, from + 500) });
  });
  await stack.up(all);
  expect(writes(emulator)).toEqual([]);
  expect((await stack.refresh()).changes).toEqual({});

  for (const team of teams) team.revoke(team.roleId, team.everyone[3456]);
  expect((await stack.up(all, { refresh: true })).changes).toEqual({ update: 1 });
  for (const team of teams) expect(team.held()).toEqual(team.everyone.toSorted());
  expect(writes(emulator)).toHaveLength(1);
});
