// The steps of docs/recovery.md.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { membership } from "../support/memberships";
import { project } from "../support/project";

async function support() {
  const made = await project();
  const site = membership(made.emulator, "treasuredata");
  const code = (subjects, { opts = {}, exclusive = false } = {}) =>
    `const role = new rbac.treasuredata.Policy("support", { name: "Support" }, ${JSON.stringify(opts)});
    new rbac.treasuredata.RoleSubjectBinding("members", { roleId: role.id, subjects: ${JSON.stringify(subjects)}, exclusive: ${exclusive} });`;
  const roleId = () => String(made.emulator.treasuredata.policy("Support").id);
  return { ...made, ...site, code, roleId, held: () => site.held(roleId()) };
}

test("a console removal survives a plain up, and the program's removal and the audit finish the job", async () => {
  const { write, up, run, code, a, b, revoke, roleId, held } = await support();
  write(code([a, b]));
  await up();
  revoke(roleId(), a);
  await up();
  expect(held()).toEqual([b]);
  write(code([b]));
  expect((await run("apply", "--yes")).code).toBe(0);
  const { stdout } = await run("audit", "treasuredata", "--stack", "dev", "--who", "a@example.com");
  expect([held(), stdout.includes("Support")]).toEqual([[b], false]);
});

test("moving the state with the code keeps the access, and moving only the code revokes it", async () => {
  const { write, up, plan, pulumi, code, a, b, roleId, held } = await support();
  const only = (stack, text) => `if (pulumi.getStack() === "${stack}") { ${text} }`;
  const other = () => `new rbac.treasuredata.RoleSubjectBinding("other", { roleId: ${roleId()}, subjects: ["${b}"] });`;
  write(only("dev", code([a])));
  await up();
  const { resources } = JSON.parse(await pulumi("stack", "export")).deployment;
  const urns = resources.filter(({ type }) => type.includes("dynamic/")).map(({ urn }) => urn);
  await pulumi("stack", "init", "new");
  await pulumi("state", "move", "--source", "dev", "--dest", "new", "--yes", ...urns);
  write(only("new", code([a])));
  for (const stack of ["dev", "new"]) expect((await plan("--stack", stack)).stdout).toBe("Nobody's access changes.\n");

  write(only("new", code([a])) + only("dev", other()));
  await up("--stack", "dev");
  write(only("new", code([a]) + other()));
  await up("--stack", "new");
  expect(held()).toEqual([a, b]);
  await up("--stack", "dev");
  expect(held()).toEqual([a]);
});

test.each(["lost", "restored"])(
  "after state is %s, an import and the audit bring the account back in line",
  async (how) => {
    const { workDir, write, up, run, pulumi, code, a, b, roleId, held } = await support();
    write("");
    await up();
    writeFileSync(join(workDir, "backup.json"), await pulumi("stack", "export"));
    write(code([a, b]));
    await up();
    if (how === "restored") await pulumi("stack", "import", "--file", "backup.json");
    else await pulumi("stack", "rm", "dev", "--force", "--yes").then(() => pulumi("stack", "init", "dev"));

    write(code([a]));
    await expect(pulumi("preview")).rejects.toThrow(`{ import: "${roleId()}" }`);
    const opts = { import: roleId() };
    write(code([a], { opts }));
    expect([(await run("apply", "--yes")).code, held()]).toEqual([0, [a, b]]);
    const audit = await run("audit", "treasuredata", "--stack", "dev", "--check");
    expect([audit.code, audit.stdout]).toEqual([
      2,
      expect.stringContaining(`${b} holds "Support", and no stack gives it`),
    ]);
    write(code([a], { opts, exclusive: true }));
    expect([(await run("apply", "--yes")).code, held()]).toEqual([0, [a]]);
  },
);
