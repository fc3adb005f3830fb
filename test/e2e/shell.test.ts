// The program runs in a process of its own here, as it does for users. Everywhere else it is inline.
import { cpSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { engineEnvironment } from "../../scripts/engine.cjs";
import { emulated, scratchFolder } from "../support/fixtures";
import { shell } from "../support/language-host";
import { membership } from "../support/memberships";

const checkout = resolve(__dirname, "../..");

/** A copy of the checkout's root project, so that the stack's files stay out of the checkout. */
async function rootProject() {
  const emulator = await emulated();
  const root = scratchFolder();
  for (const name of ["Pulumi.yaml", "package.json", "tsconfig.json", "examples/quickstart"]) {
    cpSync(join(checkout, name), join(root, name), { recursive: true });
  }
  for (const name of ["node_modules", "dist"]) symlinkSync(join(checkout, name), join(root, name), "junction");
  const pulumi = await shell(root, { ...engineEnvironment(scratchFolder()), ...emulator.env });
  await pulumi("stack", "init", "dev");
  return { emulator, root, pulumi };
}

test("pulumi up at the root runs the quickstart", async () => {
  const { emulator, pulumi } = await rootProject();
  expect(await pulumi("up", "--yes")).toContain('marketerRoleId: "marketer"');
  expect(emulator.mparticle.roles.map(({ name }) => name).sort()).toEqual(["Analyst", "Marketer"]);
  await pulumi("destroy", "--yes");
  expect(emulator.mparticle.roles).toEqual([]);
});

test("a claim reaches the provider from the program's process, for a resource outside --target", async () => {
  const { emulator, root, pulumi } = await rootProject();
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
});
