// The built command runs Pulumi itself here, on a program in a process of its own.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { changesBetween, changesTold, snapshot } from "../cli/plan/effective";
import { Scenario, tapes } from "../cli/plan/scenario";
import { checkout } from "../package/tools";
import { withIds } from "../support/declaration";
import { writes } from "../support/fixtures";
import { project } from "../support/project";

function sourceOf(declared) {
  const lines = Object.entries(declared).map(([name, { type, args, opts }]) => {
    const given = JSON.stringify(withIds(args, (other) => `<${other}>`)).replace(/"<(.*?)>"/g, 'made["$1"].id');
    return `made["${name}"] = new rbac.${type.replace(":", ".")}("${name}", ${given}, ${JSON.stringify(opts ?? {})});`;
  });
  return lines.join("\n");
}

test.each(tapes(16, 3).map((tape, at) => [at, tape]))(
  "the plan equals what happens in random change %i",
  async (at, tape) => {
    const { emulator, write, plan, up } = await project();
    const scenario = new Scenario(emulator, tape);
    write(sourceOf(scenario.program()));
    await up();
    for (let edits = 0; edits < 5; edits++) scenario.edit();
    write(sourceOf(scenario.program()));
    const flags = ["--continue-on-error", ...(at % 2 ? ["--refresh"] : [])];

    const before = snapshot(emulator);
    emulator.requests = [];
    const told = JSON.parse((await plan("--format", "json", "--", ...flags)).stdout);
    expect(writes(emulator)).toEqual([]);
    const failed = await up(...flags).then(
      () => false,
      () => true,
    );
    expect({ ...changesTold(told), failed: told.refused.length > 0 }).toEqual({
      ...changesBetween(before, snapshot(emulator)),
      failed,
    });
    expect(told.people.length + told.roles.length).toBeGreaterThan(0);
  },
);

test("the README's plan is what the command prints for the README's program", async () => {
  const { workDir, plan } = await project("team");
  const readme = readFileSync(join(checkout, "README.md"), "utf8");
  const [, source, shown] = /```ts\n([^]*?)```\s+```console\n.*plan\n([^]*?)```/.exec(readme);
  writeFileSync(join(workDir, "index.ts"), source);
  const { code, stdout } = await plan();
  expect([code, stdout.slice(0, shown.length)]).toEqual([0, shown]);
});

test("no secret is printed, a claim outside --target counts, and a failed preview says why", async () => {
  const { emulator, write, plan, up } = await project();
  const program = (sets, one, two, hidden) =>
    write(`const { CustomRole, RoleSubjectBinding } = rbac.adobe;
      const roleId = new CustomRole("role", { name: "Support", permissionSets: ${JSON.stringify(sets)} }).id;
      ${one ? 'new RoleSubjectBinding("one", { roleId, subjects: ["user:analyst@example.com"] });' : ""}
      new RoleSubjectBinding("two", { roleId, subjects: ${JSON.stringify(two)} });
      new RoleSubjectBinding("hidden", { roleId, subjects: pulumi.secret(["user:${hidden}@example.com"]) });`);
  program([], true, [], "engineer");
  await up();

  program(["view-schemas"], true, [], "marketer");
  const { code, stdout, stderr } = await plan("--format", "markdown");
  expect([code, stdout]).toEqual([2, expect.stringMatching(/being secret[^]*analyst@example.com/)]);
  expect(stdout + stderr).not.toMatch(new RegExp(`engineer|marketer|${emulator.adobe.users[2].id}`));

  program([], false, ["user:analyst@example.com"], "engineer");
  expect((await plan("--", "--target", "**::one")).stdout).toBe("Nobody's access changes.\n");

  program(["view-shemas"], true, [], "engineer");
  expect(await plan()).toMatchObject({
    code: 1,
    stdout: "",
    stderr: expect.stringContaining('Did you mean "view-schemas"?'),
  });
});
