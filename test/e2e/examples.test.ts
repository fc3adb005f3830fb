import { execFile } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import * as rbac from "../../provider";
import { programFrom } from "../../scripts/engine/program.cjs";
import { scratchFolder, writes } from "../support/fixtures";
import { onEngine } from "../support/on-engine";

const checkout = resolve(__dirname, "../..");

test("the demo tells its story in about two screens", async () => {
  const { stdout } = await promisify(execFile)(process.execPath, [join(checkout, "scripts/demo.mjs")]);
  const [, given, planned, applied, audited] = stdout.split(/^=== \d\. .*\nLook at: .*$/m);
  expect(given).toContain("Team analysts (view-datasets, view-schemas): analyst@example.com, engineer@example.com");
  expect(planned).toContain("2 people gain access, and 2 people lose access. 2 people gain powerful access.");
  expect(applied).toContain("Team analysts (view-datasets, view-schemas): nobody");
  expect(applied).toMatch(
    /Held back[^]*manage-queries, through Team marketers[^]*Team marketers \(view-profiles, view-segments\)/,
  );
  expect(audited).toMatch(/UNMANAGED ROLE \(1\)\n.*Shadow admin/);
  expect(stdout.split("\n").length).toBeLessThan(110);
}, 420_000);

test.each(["periscope", "treasuredata", "evrythng", "adobe"])("examples/%s deploys", async (name) => {
  const { emulator, stack } = await onEngine();
  const { output } = await stack.up(
    programFrom(join(checkout, "examples", name, "index.ts"), { "pulumi-saas-rbac": rbac }),
  );
  expect(output).toMatch(new RegExp(`${name}:RoleSubjectBinding`));
  expect(writes(emulator).filter(({ vendor }) => vendor === name).length).toBeGreaterThan(1);
});

test("deleting one line of the team's roster takes that person's roles in four products, and nobody else's", async () => {
  const { emulator, stack } = await onEngine();
  const { periscope, treasuredata, evrythng, adobe } = emulator;
  const rolesOf = (email) =>
    [
      ...periscope.roles.filter(({ id }) => periscope.user(email)?.roles.includes(id)),
      ...treasuredata.policies.filter(({ user_ids }) => user_ids.includes(treasuredata.user(email).id)),
      evrythng.role(evrythng.access(evrythng.operators.find((operator) => operator.email === email).id).role),
      ...adobe.roles.filter(({ subjects }) =>
        subjects.some(({ subjectId }) => subjectId === adobe.users.find((user) => user.email === email).id),
      ),
    ]
      .map(({ name }) => name)
      .filter((name) => name.startsWith("Team"));
  const analysts = Array(4).fill("Team analysts");

  const folder = scratchFolder();
  cpSync(join(checkout, "examples/team"), folder, { recursive: true });
  const program = programFrom(join(folder, "index.ts"), { "pulumi-saas-rbac": rbac });
  await stack.preview(program);
  await stack.up(program);
  expect([rolesOf("analyst@example.com"), rolesOf("engineer@example.com")]).toEqual([analysts, analysts]);

  const roster = join(folder, "roster.ts");
  writeFileSync(roster, readFileSync(roster, "utf8").replace(/^.*"engineer@example.com".*\n/m, ""));
  expect((await stack.up(program)).changes).toEqual({ update: 4, delete: 1 });
  expect([rolesOf("analyst@example.com"), rolesOf("engineer@example.com")]).toEqual([analysts, []]);
  expect(periscope.user("engineer@example.com")).toBeUndefined();
});
