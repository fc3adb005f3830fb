// What the engine itself adds to test/core/define/revoking.test.ts. Each stack holds the bindings of all four vendors.
import { secret } from "@pulumi/pulumi";
import * as rbac from "../../provider";
import { failure, scratchFolder } from "../support/fixtures";
import { bindingVendors, membership, outageAfterWrite } from "../support/memberships";
import { onEngine } from "../support/on-engine";
import { changedLines } from "../support/walk";

async function setUp(env = {}) {
  const quick = { SAAS_RBAC_READ_BACK_TIMEOUT: "0.3", ...env };
  const { emulator, stack } = await onEngine({ adobe: { unknownSubjects: "refused" } }, { env: quick });
  const teams = bindingVendors.map((vendor) => membership(emulator, vendor));
  /** `lists` gives a team's subjects by the name of their binding. */
  const program = (lists) => () => {
    for (const team of teams)
      for (const [name, subjects] of Object.entries(lists(team)))
        new rbac[team.vendor].RoleSubjectBinding(`${team.vendor}-${name}`, { roleId: team.roleId, subjects });
  };
  const expectHolders = (expected) => expect(teams.map(({ held }) => held())).toEqual(teams.map(expected));
  return { emulator, stack, teams, program, expectHolders };
}

test("a leaver who was deleted first blocks neither a removal nor a deletion", async () => {
  const { stack, teams, program, expectHolders } = await setUp();
  await stack.up(program(({ a, b, c }) => ({ first: [a, b], second: [c] })));
  for (const { deleteAccount, a } of teams) deleteAccount(a);
  for (const { readdress, b } of teams) readdress?.(b, "married");

  const left = program(({ a }) => ({ first: [a] }));
  const message = await failure(stack.up(left, { refresh: true, continueOnError: true }));
  expectHolders(() => []);
  expect(new Set(message.match(/is gone from [\w ]+. You can remove it from the list/g)).size).toBe(3);
  // Adobe alone cannot confirm that an id is gone.
  expect(message.match(/\*\*\w+ failed\*\*/g)).toHaveLength(1);
  expect(message).toContain(`could not add ${teams.at(-1).a}`);
  expect((await stack.preview(left, { refresh: true })).changes).toEqual({ update: 1 });
});

test("what an update gave before an outage is revoked by a revert, and a former secret stays secret meanwhile", async () => {
  const { emulator, stack, teams, program, expectHolders } = await setUp();
  const before = program(({ a }) => ({ team: [secret(a)] }));
  await stack.up(before);
  const after = program(({ b }) => ({ team: [b] }));
  const shown = [(await stack.preview(after)).output];
  for (const { vendor } of teams) outageAfterWrite(emulator, vendor);
  shown.push(await failure(stack.up(after, { continueOnError: true })));
  expect(shown.at(-1)).toContain("user:[hidden] may keep role");
  expectHolders(({ a, b }) => [a, b]);
  emulator.clearFaults();

  const plainState = async () =>
    JSON.stringify(await stack.state(), (key, value) => (key === "plaintext" ? undefined : value));
  shown.push(await plainState(), (await stack.up(before, { refresh: true, diff: true })).output, await plainState());
  expectHolders(({ a }) => [a]);
  for (const { a, idOf } of teams) for (const name of [a, idOf(a)]) expect(shown.join()).not.toContain(name);
});

test("what an update took before an outage comes back with a revert, secret or not", async () => {
  const { emulator, stack, teams, program, expectHolders } = await setUp();
  const kept = ({ vendor, a }) => (vendor === "adobe" ? secret(a) : a);
  const before = program((team) => ({ team: [kept(team), team.b] }));
  await stack.up(before);
  for (const { vendor } of teams) outageAfterWrite(emulator, vendor);
  await failure(
    stack.up(
      program((team) => ({ team: [kept(team)] })),
      { continueOnError: true },
    ),
  );
  expectHolders(({ a }) => [a]);
  emulator.clearFaults();

  const { output } = await stack.up(before, { diff: true });
  expectHolders(({ a, b }) => [a, b]);
  expect(output).not.toContain(teams.at(-1).a);
  expect(JSON.stringify(await stack.state())).not.toContain("__unconfirmed");
});

test("one swap among 200 subjects prints two lines, and a failure among them is remembered whole", async () => {
  const { stack, teams, program, expectHolders } = await setUp();
  for (const team of teams) {
    team.others = Array.from({ length: 199 }, (_, at) => team.addSubject(`member${at}`));
    for (const subject of team.others) team.grant(team.roleId, subject);
  }
  await stack.up(program(({ a, others }) => ({ team: [a, ...others] })));
  const swapped = program(({ b, others }) => ({ team: [b, ...others] }));
  const { output } = await stack.preview(swapped);
  expect(changedLines(output)).toEqual(teams.flatMap(({ a, b }) => [`+ ${b}: true`, `- ${a}: true`]).sort());
  expect(output.match(/: true$/gm)).toHaveLength(8);

  for (const { refuse, a } of teams) refuse(a);
  const message = await failure(stack.up(swapped, { continueOnError: true }));
  for (const { a, roleId } of teams) expect(message).toMatch(new RegExp(`${a} keeps \\w+ ${roleId}`));
  await failure(stack.destroy({ continueOnError: true }));
  expectHolders(({ a }) => [a]);
});

test("warns before each removal when the program's claims do not reach the provider", async () => {
  const { stack, teams, program } = await setUp({ TMPDIR: scratchFolder() });
  await stack.up(program(({ a, b }) => ({ first: [a], second: [b] })));
  const { output } = await stack.up(program(() => ({ first: [] })));
  for (const { a, b } of teams)
    for (const subject of [a, b])
      expect(output).toMatch(new RegExp(`this removes ${subject} without knowing everything .*another TMPDIR`));
});
