// What the provider believes about the rest of the program, on the real engine.
import { copyFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ComponentResource, dynamic, ResourceHook, secret } from "@pulumi/pulumi";
import { getStore } from "@pulumi/pulumi/runtime/state";
import * as rbac from "../../provider";
import { portOf } from "../../provider/core/claims/file";
import { failure } from "../support/fixtures";
import { bindingVendors, membership } from "../support/memberships";
import { onEngine } from "../support/on-engine";

async function setUp() {
  const { emulator, stack } = await onEngine();
  const teams = bindingVendors.map((vendor) => membership(emulator, vendor));
  /** Declares a binding at each vendor. */
  const bind = (name, subjects, opts?) =>
    teams.map(
      (team) =>
        new rbac[team.vendor].RoleSubjectBinding(
          `${team.vendor}-${name}`,
          { roleId: team.roleId, subjects: subjects(team) },
          opts,
        ),
    );
  const expectHolders = (expected) => expect(teams.map(({ held }) => held())).toEqual(teams.map(expected));
  return { emulator, stack, teams, bind, expectHolders };
}

/** Of the run whose program calls this. */
function claimsFile() {
  const { engineAddr, monitorAddr } = getStore().settings.options;
  const folder = `pulumi-saas-rbac-claims-${process.getuid?.() ?? "user"}`;
  return join(tmpdir(), folder, `${portOf(engineAddr)}-${portOf(monitorAddr)}`);
}

test("a run that is given the ports of the one before it believes none of that run's claims", async () => {
  const { stack, bind, expectHolders } = await setUp();
  let earlier;
  // The system chooses the ports, so each run is handed the file that the same ports would have left it.
  const withSamePorts = (program) => () => {
    if (earlier) copyFileSync(earlier, claimsFile());
    earlier = claimsFile();
    program();
  };
  await stack.up(withSamePorts(() => [bind("first", ({ a }) => [a]), bind("second", ({ b }) => [b])]));
  await stack.up(withSamePorts(() => bind("second", ({ b }) => [b])));
  expectHolders(({ b }) => [b]);
  await stack.up(withSamePorts(() => {}));
  expectHolders(() => []);
});

/** A resource of another provider, whose create fails. */
function failing() {
  const refuse = { create: () => Promise.reject(new Error("The other provider is down.")) };
  return new (class extends dynamic.Resource {})(refuse, "failing", {});
}

test("a renamed binding stays in state while its successor is skipped, and revokes once that is dropped", async () => {
  const { stack, bind, expectHolders } = await setUp();
  await stack.up(() => void bind("old", ({ a }) => [a]));
  const renamed = () => void bind("new", ({ a }) => [a], { dependsOn: failing() });
  for (const target of [undefined, ["**::*-old", "**::*-new", "**::failing"]]) {
    const message = await failure(stack.up(renamed, { continueOnError: true, target }));
    expect(message).toContain('was left to adobe.RoleSubjectBinding "adobe-new", which this run did not finish');
    expectHolders(({ a }) => [a]);
  }
  await stack.up(() => {});
  expectHolders(() => []);
});

test("a binding that moves under a component stays in state while it is skipped there", async () => {
  const { stack, bind, expectHolders } = await setUp();
  await stack.up(() => void bind("team", ({ a }) => [a]));
  const moved = () => {
    const parent = new ComponentResource("test:index:Team", "parent");
    bind("team", ({ a }) => [a], { parent, dependsOn: failing() });
  };
  await failure(stack.up(moved, { continueOnError: true }));
  expectHolders(({ a }) => [a]);
  await stack.up(() => {});
  expectHolders(() => []);
});

test("a binding can be renamed in two targeted runs under --continue-on-error too", async () => {
  const { stack, bind, expectHolders } = await setUp();
  await stack.up(() => void bind("old", ({ a }) => [a]));
  const renamed = () => void bind("new", ({ a }) => [a]);
  const { output } = await stack.up(renamed, { continueOnError: true, target: ["**::*-old"] });
  expect(output).toContain("is outside this run's targets");
  expect((await stack.up(renamed, { continueOnError: true, target: ["**::*-new"] })).changes).toEqual({ create: 4 });
  expectHolders(({ a }) => [a]);
});

test("a binding that is deleted first and cannot be created again stays in state, and revokes when it is dropped", async () => {
  const { emulator, stack, bind, expectHolders } = await setUp();
  const outage = () => void emulator.inject({ vendor: "adobe", status: 403, times: Infinity });
  const program = () => {
    const hooks = { afterDelete: [new ResourceHook("outage", outage)] };
    bind("team", ({ a }) => [a], { deleteBeforeReplace: true, hooks });
  };
  await stack.up(program);
  expect(await failure(stack.up(program, { replace: [await stack.urn("adobe-team")] }))).toMatch(
    /deleted original[^]*creating failed/,
  );
  emulator.clearFaults();
  expectHolders(({ a }) => [a]);
  await stack.up(() => void new ResourceHook("outage", () => {}));
  expectHolders(() => []);
});

test("a user remembers a role that moved to a binding, and revokes it if that is dropped before it was applied", async () => {
  const { emulator, stack } = await setUp();
  const program =
    (where, opts = () => ({})) =>
    () => {
      const role = new rbac.periscope.CustomRole("role", { name: "Moved" });
      const roleIds = where === "user" ? secret([role.id]) : undefined;
      const { subject } = new rbac.periscope.User("user", {
        email: "new@example.com",
        firstName: "N",
        lastName: "N",
        roleIds,
      });
      if (where === "binding")
        new rbac.periscope.RoleSubjectBinding("team", { roleId: role.id, subjects: [subject] }, opts());
    };
  const holders = () => emulator.periscope.members(emulator.periscope.role("Moved").id).length;
  await stack.up(program("user"));
  await failure(
    stack.up(
      program("binding", () => ({ dependsOn: failing() })),
      { continueOnError: true },
    ),
  );
  expect(holders()).toBe(1);
  await stack.up(program("nowhere"), { refresh: true });
  expect(holders()).toBe(0);

  await stack.up(program("user"));
  await stack.up(program("binding"));
  expect([(await stack.preview(program("binding"), { refresh: true })).changes, holders()]).toEqual([{}, 1]);
});

test("an end date that passes revokes that member, and leaves what was done by hand", async () => {
  const { stack, teams, expectHolders } = await setUp();
  // Time passes in the stack's state and in the program alike.
  const program = (until) => () => {
    for (const { vendor, roleId, a, b } of teams)
      new rbac[vendor].RoleSubjectBinding(vendor, { roleId, subjects: [a, { subject: b, until }], exclusive: true });
  };
  await stack.up(program("2127-03-31"));
  await stack.raw.importStack(
    JSON.parse(JSON.stringify(await stack.raw.exportStack()).replaceAll("2127-03-31", "2020-03-31")),
  );
  for (const { revoke, grant, roleId, a, c } of teams) {
    revoke(roleId, a);
    grant(roleId, c);
  }

  expect((await stack.up(program("2020-03-31"))).changes).toEqual({ update: 4 });
  expectHolders(({ c }) => [c]);
  expect((await stack.preview(program("2020-03-31"))).changes).toEqual({});
  await stack.up(program("2020-03-31"), { refresh: true });
  expectHolders(({ a }) => [a]);
});
