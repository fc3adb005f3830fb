// The program runs in a process of its own here, as it does for users. Everywhere else it is inline.
import { cpSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { engineEnvironment } from "../../scripts/engine/environment.cjs";
import { emulated, failure, scratchFolder } from "../support/fixtures";
import { membership } from "../support/memberships";
import { tunnel } from "../support/proxy";
import { shell } from "../support/shell";

const checkout = resolve(__dirname, "../..");

/** A copy of the checkout's root project, so that the stack's files stay out of the checkout. */
async function rootProject(variables = {}) {
  const emulator = await emulated();
  // Named like a command, which must not be taken for one.
  const root = join(scratchFolder(), "update");
  for (const name of ["Pulumi.yaml", "package.json", "tsconfig.json", "examples/quickstart"]) {
    cpSync(join(checkout, name), join(root, name), { recursive: true });
  }
  for (const name of ["node_modules", "dist"]) symlinkSync(join(checkout, name), join(root, name), "junction");
  const env = {
    ...engineEnvironment(scratchFolder()),
    ...emulator.env,
    PULUMI_NODEJS_TRANSPILE_ONLY: "true",
    ...variables,
  };
  const pulumi = shell(root, env);
  await pulumi("stack", "init", "dev");
  return { emulator, root, pulumi, env };
}

test("pulumi up at the root runs the quickstart", async () => {
  const { emulator, pulumi } = await rootProject({ PULUMI_NODEJS_TRANSPILE_ONLY: "false" });
  expect(await pulumi("up", "--yes")).toContain('marketerRoleId: "marketer"');
  expect(emulator.mparticle.roles.map(({ name }) => name).sort()).toEqual(["Analyst", "Marketer"]);
  await pulumi("destroy", "--yes");
  expect(emulator.mparticle.roles).toEqual([]);
});

test("a claim reaches the provider from the program's process, for a resource outside --target, behind a proxy", async () => {
  const proxy = await tunnel();
  const { emulator, root, pulumi, env } = await rootProject({ https_proxy: proxy.url });
  const { roleId, a, b, held } = membership(emulator, "adobe");
  const declare = (name, subjects) =>
    writeFileSync(
      join(root, "examples/quickstart/index.ts"),
      `import { adobe } from "pulumi-saas-rbac";\nnew adobe.RoleSubjectBinding("${name}", ${JSON.stringify({ roleId, subjects })});\n`,
    );
  declare("old", [a, b]);
  await pulumi("up", "--yes", "--skip-preview");
  declare("new", [a]);
  expect(await pulumi("up", "--yes", "--target", "**::old")).toContain("1 deleted");
  expect(held()).toEqual([a]);
  expect(proxy.asked).not.toEqual([]);

  await pulumi("up", "--yes", "--skip-preview");
  const fromAbove = shell(dirname(root), env);
  expect(await fromAbove("-C", "update", "destroy", "--run-program", "--yes", "--skip-preview")).toContain("2 deleted");
  expect(held()).toEqual([]);
});

test("a secret subject and its id show in neither --diff nor --json", async () => {
  const { emulator, root, pulumi } = await rootProject();
  const { roleId, a, b, c, idOf } = membership(emulator, "treasuredata");
  const declare = (subjects) =>
    writeFileSync(
      join(root, "examples/quickstart/index.ts"),
      `import { secret } from "@pulumi/pulumi";\nimport { treasuredata } from "pulumi-saas-rbac";\n` +
        `new treasuredata.RoleSubjectBinding("team", { roleId: "${roleId}", subjects: secret(${JSON.stringify(subjects)}) });\n`,
    );
  declare([a, b]);
  const shown = [await pulumi("up", "--yes", "--skip-preview", "--diff")];
  declare([a, c]);
  shown.push(await pulumi("preview", "--json", "--refresh"), await pulumi("stack", "export"));
  expect(shown[1]).toContain('"op": "update"');
  for (const subject of [a, b, c])
    for (const name of [subject, idOf(subject)]) expect(shown.join()).not.toContain(name);
});

test("a Periscope binding in a cycle fails with both names, and one that is hidden does not end the program", async () => {
  const { emulator, root, pulumi } = await rootProject();
  const { roleId, a, held } = membership(emulator, "periscope");
  const declare = (subject, email, opts) =>
    writeFileSync(
      join(root, "examples/quickstart/index.ts"),
      `import { periscope } from "pulumi-saas-rbac";\n` +
        `const team = new periscope.RoleSubjectBinding("team", { roleId: "${roleId}", subjects: ["${subject}"] });\n` +
        `new periscope.User("new", { email: ${email}, firstName: "A", lastName: "B" }, ${opts});\n`,
    );
  declare("user:new@example.com", '"new@example.com"', "{ dependsOn: team }");
  expect(await failure(pulumi("preview"))).toContain('RoleSubjectBinding "team" lists periscope.User "new"');

  declare(a, 'new Promise<string>((resolve) => team.id.apply(() => resolve("new@example.com")))', "{}");
  await pulumi("up", "--yes", "--skip-preview");
  expect([held(), emulator.periscope.user("new@example.com")?.email]).toEqual([[a], "new@example.com"]);
});
