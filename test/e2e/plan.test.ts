// The built command runs Pulumi itself here, on a program in a process of its own.
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { engineEnvironment, withLanguageHost } from "../../scripts/engine/environment.cjs";
import { saasRbac } from "../cli/audit/command-line";
import { changesBetween, changesTold, snapshot } from "../cli/plan/effective";
import { Scenario, tapes } from "../cli/plan/scenario";
import { checkout, linkPackages } from "../package/tools";
import { withIds } from "../support/declaration";
import { emulated, scratchFolder, writes } from "../support/fixtures";
import { shell } from "../support/shell";

async function project(example?: string) {
  const [emulator, workDir] = [await emulated(), scratchFolder()];
  if (example) cpSync(join(checkout, "examples", example), workDir, { recursive: true });
  else
    writeFileSync(
      join(workDir, "Pulumi.yaml"),
      "name: access\nruntime:\n  name: nodejs\n  options: { typescript: false }\n",
    );
  linkPackages(workDir);
  const env = withLanguageHost({
    ...engineEnvironment(scratchFolder()),
    ...emulator.env,
    SAAS_RBAC_LOCK_DIR: scratchFolder(),
    PULUMI_NODEJS_TRANSPILE_ONLY: "true",
  });
  const pulumi = shell(workDir, env);
  await pulumi("stack", "init", "dev");
  const write = (code) =>
    writeFileSync(
      join(workDir, "index.js"),
      `const pulumi = require("@pulumi/pulumi"), rbac = require("pulumi-saas-rbac"), made = {};\n${code}`,
    );
  const plan = (...args) => saasRbac({ env, workDir }, "plan", ...args);
  const up = (...flags) => pulumi("up", "--yes", "--skip-preview", ...flags);
  return { emulator, workDir, env, pulumi, write, plan, up };
}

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

test("a leaver, a mover and a wider role in the team's example read as people", async () => {
  const { emulator, workDir, env, pulumi, plan, up } = await project("team");
  await up();
  const edit = (file, from, to) =>
    writeFileSync(join(workDir, file), readFileSync(join(workDir, file), "utf8").replace(from, to));
  edit("roster.ts", /^.*"engineer@example.com".*\n/m, "");
  edit("roster.ts", '"Analyst", job: "analyst"', '"Analyst", job: "marketer"');
  edit("index.ts", '["view-segments"]', '["view-segments", "view-profiles"]');

  const { code, stdout } = await plan();
  expect(code).toBe(0);
  expect(stdout).toMatch(/^2 people gain access, 2 lose some\. 2 gain powerful access\.\n\nanalyst@example.com\n/);
  expect(stdout).toMatch(
    /adobe +\+ Team marketers {3}- Team analysts\n +! view-profiles \(personal data: shows customers' profiles\)\n +\+ view-segments {3}- view-datasets, view-schemas/,
  );
  expect(stdout).toMatch(
    /engineer@example.com {3}loses every role that this stack gave\n +periscope +- .*Team analysts; the user is deleted/,
  );
  expect(stdout).toContain("- Team analysts; still holds Columns full");

  // Saved without --show-sames, and read from stdin.
  const reading = saasRbac({ env, workDir }, "plan", "--preview", "-", "--format", "json", "--max-losing", "1");
  reading.child.stdin.end(await pulumi("preview", "--json"));
  const saved = await reading;
  expect([saved.code, saved.stderr]).toEqual([2, expect.stringContaining("add --max-losing 2")]);
  const before = snapshot(emulator);
  await up();
  expect(changesTold(JSON.parse(saved.stdout))).toEqual(changesBetween(before, snapshot(emulator)));
});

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
