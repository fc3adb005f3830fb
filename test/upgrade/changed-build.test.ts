import { appendFileSync, cpSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { checkout, linkPackages } from "../package/tools";
import { afterTest, emulated, scratchFolder } from "../support/fixtures";
import { createStack } from "../support/stack";
import { managedIn } from "./restore";

const rewrite = (file, change) => writeFileSync(file, change(readFileSync(file, "utf8")));

/** A project with its own copy of the build. Other packages are found one folder up. */
function install() {
  const parent = scratchFolder();
  linkPackages(parent);
  const workDir = join(parent, "project");
  const installed = join(workDir, "node_modules/pulumi-saas-rbac");
  for (const entry of ["package.json", "dist/provider"]) {
    cpSync(join(checkout, entry), join(installed, entry), { recursive: true });
  }
  return { workDir, installed };
}

/** Moves every file, rewords the stub, and makes the provider write down its calls. */
function change(installed: string, log: string) {
  renameSync(join(installed, "dist/provider"), join(installed, "moved"));
  rewrite(join(installed, "package.json"), (text) => text.replaceAll("dist/provider", "moved"));
  rewrite(join(installed, "moved/core/program/stub.js"), (text) => text.replace("Install ", "Please install "));
  appendFileSync(
    join(installed, "moved/host.js"),
    `exports.provider = (request) => Object.fromEntries(Object.entries(provider(request)).map(([name, call]) => [
      name,
      (...args) => (require("node:fs").appendFileSync(${JSON.stringify(log)}, name + "\\n"), call(...args)),
    ]));`,
  );
}

const programOn = (installed: string) => () => {
  const { mparticle, periscope } = jest.requireActual(installed);
  new mparticle.CustomRole("marketer", { name: "Marketer", tasks: ["audiences:edit"] });
  const viewers = new periscope.CustomRole("viewers", { name: "Viewers" });
  new periscope.RoleSubjectBinding("viewers", { roleId: viewers.id, subjects: ["user:analyst@example.com"] });
};

test("a changed build in another folder has an empty preview, and runs refresh and destroy with no up between", async () => {
  const emulator = await emulated();
  const env = { ...emulator.env, SAAS_RBAC_LOCK_DIR: scratchFolder() };
  const stackIn = async (workDir) => {
    const stack = await createStack({ workDir, env });
    afterTest(() => stack.dispose());
    return stack;
  };

  const first = install();
  const before = await stackIn(first.workDir);
  await before.up(programOn(first.installed));
  const deployed = await before.raw.exportStack();
  rmSync(first.workDir, { recursive: true });

  const second = install();
  const log = join(second.workDir, "calls");
  change(second.installed, log);
  const calls = (name) => readFileSync(log, "utf8").match(new RegExp(`^${name}$`, "gm")) ?? [];
  const after = await stackIn(second.workDir);
  await after.raw.importStack(deployed);

  expect((await after.preview(programOn(second.installed))).changes).toEqual({});

  emulator.mparticle.edit(([role]) => role.tasks.push({ task_id: "rules:view" }));
  expect((await after.refresh()).changes).toEqual({ update: 1 });
  expect(calls("read")).toHaveLength(3);
  expect(managedIn(await after.state())).toHaveLength(3);

  await after.destroy();
  expect(calls("delete")).toHaveLength(3);
  expect([emulator.mparticle.role("marketer"), emulator.periscope.role("Viewers")]).toEqual([undefined, undefined]);
});
