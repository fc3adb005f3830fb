import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { engineEnvironment, findEngine } from "../../scripts/engine/environment.cjs";
import { saasRbac } from "../cli/audit/command-line";
import { brief } from "../cli/audit/setting";
import { declare } from "../support/declaration";
import { programOf } from "../support/program-of";
import { afterTest, emulated, scratchFolder } from "../support/fixtures";
import { onEngine } from "../support/on-engine";
import { pulumiCloud } from "../support/pulumi-cloud";
import { shell } from "../support/shell";
import { createStack } from "../support/stack";

const SLOW = 420_000;
const OTHER = "organization/other/dev";
const theirs = programOf({ theirs: declare("mparticle:CustomRole", { name: "Theirs", tasks: [] }) });

function projectFolder(name: string) {
  const workDir = scratchFolder();
  writeFileSync(join(workDir, "Pulumi.yaml"), `name: ${name}\nruntime: nodejs\n`);
  return workDir;
}

const importInto = (place, stack) =>
  saasRbac(place, "import", "mparticle", "--stack", stack, "--out", "access.ts", "--yes");

async function auditOf(place, ...stacks) {
  const named = stacks.flatMap((stack) => ["--stack", stack]);
  const { code, stdout, stderr } = await saasRbac(place, "audit", "mparticle", "--format", "json", ...named);
  return { code, stderr, report: stdout && JSON.parse(stdout) };
}

/** Projects `test` and `other` in one backend, each with a stack `dev`. Only `test` has the secret, in its config. */
async function twoProjects() {
  const { emulator, stack } = await onEngine();
  const other = await createStack({ env: { ...stack.env }, workDir: projectFolder("other") });
  afterTest(() => other.dispose());
  await stack.setConfig({ "mparticle:clientSecret": { value: stack.env.MPARTICLE_CLIENT_SECRET, secret: true } });
  stack.setEnv({ MPARTICLE_CLIENT_SECRET: undefined });
  emulator.mparticle.addRole({ role_id: "by-hand" });
  return { emulator, stack, other };
}

function filesIn(...folders: string[]) {
  return folders
    .flatMap((folder) => readdirSync(folder, { withFileTypes: true }))
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => [name, readFileSync(join(parentPath, name), "utf8")]);
}

test(
  "import refuses another project's stack, empty or not, and any stack from outside a project",
  async () => {
    const { emulator, stack, other } = await twoProjects();
    const states = join(fileURLToPath(stack.env.PULUMI_BACKEND_URL), ".pulumi/stacks/other");
    async function expectRefusal(place, name, reason) {
      const before = filesIn(place.workDir, states);
      emulator.requests = [];
      expect(await importInto(place, name)).toEqual({ code: 1, stdout: "", stderr: expect.stringContaining(reason) });
      expect(filesIn(place.workDir, states)).toEqual(before);
      expect(emulator.requests).toEqual([]);
    }

    await expectRefusal(stack, OTHER, 'belongs to project "other", and this folder to "test"');
    await other.up(theirs);
    await expectRefusal(stack, OTHER, 'belongs to project "other"');
    await expectRefusal(stack, "/other/dev", 'belongs to project "other"');
    const nowhere = { env: other.env, workDir: scratchFolder() };
    await expectRefusal(nowhere, OTHER, "in no Pulumi project");
    await expectRefusal(nowhere, "dev", "no Pulumi.yaml");
  },
  SLOW,
);

test(
  "audit and doctor use another project's state with the environment's settings, and say so",
  async () => {
    const { stack, other } = await twoProjects();
    await other.up(theirs);
    const note = `warning: Stack ${OTHER}: only its state is used`;

    const withoutSecret = await auditOf(stack, OTHER);
    expect(withoutSecret).toMatchObject({ code: 1, stderr: expect.stringContaining(note) });
    expect(withoutSecret.report.accounts[0].error).toContain("mparticle:clientSecret is missing");

    for (const workDir of [stack.workDir, scratchFolder()]) {
      const { code, stderr, report } = await auditOf({ env: other.env, workDir }, OTHER);
      expect({ code, stderr }).toEqual({ code: 0, stderr: expect.stringContaining(note) });
      expect(report.stateOnly).toEqual([{ stack: OTHER, reason: expect.stringContaining("project") }]);
      expect(brief(report)).toEqual(["unmanaged-role | mparticle | by-hand"]);
    }

    expect(await saasRbac({ ...stack, env: other.env }, "doctor", "mparticle", "--stack", OTHER)).toEqual({
      code: 0,
      stdout: expect.stringMatching(/setting clientSecret +from the environment/),
      stderr: expect.stringContaining(note),
    });
  },
  SLOW,
);

test(
  "this project's stack keeps its config under every spelling, from a subfolder too, and counts once",
  async () => {
    const { emulator, stack } = await twoProjects();
    const subfolder = { env: stack.env, workDir: join(stack.workDir, "src") };
    mkdirSync(subfolder.workDir);

    expect(await importInto(subfolder, "organization/test/dev")).toEqual({
      code: 0,
      stdout: expect.stringContaining("Added 1 resource"),
      stderr: "",
    });

    emulator.mparticle.roles = [];
    const { code, report } = await auditOf(subfolder, "organization/dev", "organization/test/dev", "dev");
    expect({ code, stateOnly: report.stateOnly }).toEqual({ code: 0, stateOnly: [] });
    expect(brief(report)).toEqual(["drift | mparticle | by-hand | deleted"]);
  },
  SLOW,
);

test(
  "where the backend names no project, the state's resources tell it",
  async () => {
    const { stack, other } = await twoProjects();
    // The pinned engine refuses the layout without projects; older ones print the bare name for it.
    const folder = scratchFolder();
    const script = `#!/bin/sh\n[ "$2" = --show-name ] && echo dev && exit\nexec "${findEngine()}" "$@"\n`;
    writeFileSync(join(folder, "pulumi"), script, { mode: 0o755 });
    stack.setEnv({ PATH: folder + delimiter + stack.env.PATH });

    expect((await importInto(stack, OTHER)).stderr).toContain("does not say which project");
    await other.up(theirs);
    expect((await importInto(stack, OTHER)).stderr).toContain('belongs to project "other"');
    expect(await auditOf(stack, "dev")).toMatchObject({ code: 0, report: { stateOnly: [] } });
  },
  SLOW,
);

test(
  "of two organisations' stacks with one name, the config is the selected one's, or else the default one's",
  async () => {
    const cloud = await pulumiCloud("me/test/prod", "acme/test/prod", "acme/test/qa", "me/other/qa");
    const env = { ...(await emulated()).env, ...engineEnvironment(scratchFolder()), ...cloud };
    const place = { env, workDir: projectFolder("test") };
    const stateOnly = async (...stacks) => (await auditOf(place, ...stacks)).report.stateOnly.map(({ stack }) => stack);

    expect(await stateOnly("prod", "acme/prod", "acme/qa", "me/other/qa")).toEqual(["acme/prod", "me/other/qa"]);
    expect(await importInto(place, "acme/test/prod")).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("run `pulumi stack select acme/prod`"),
    });

    await shell(place.workDir, env)("stack", "select", "acme/prod");
    expect(await stateOnly("prod", "acme/test/prod")).toEqual(["prod"]);
  },
  SLOW,
);
