import { engineEnvironment } from "../../scripts/engine/environment.cjs";
import { saasRbac } from "../cli/audit/command-line";
import { declare, programOf } from "../support/declaration";
import { emulated, scratchFolder, writes } from "../support/fixtures";
import { onEngine } from "../support/on-engine";

async function machine() {
  const emulator = await emulated();
  const env = { ...emulator.env, ...engineEnvironment(scratchFolder()), SAAS_RBAC_LOCK_DIR: scratchFolder() };
  return { emulator, env };
}

test("with --stack, tells where each setting is, and fails when they reach another tenant than state names", async () => {
  const { emulator, stack } = await onEngine();
  await stack.up(programOf({ role: declare("mparticle:CustomRole", { name: "Role", tasks: [] }) }));
  const { clientSecret } = emulator.mparticle.credentials;
  await stack.setConfig({ "mparticle:clientSecret": clientSecret });

  const healthy = await saasRbac(stack, "doctor", "--stack", "dev");
  expect(healthy.stdout).toMatch(/ok +Pulumi +3\.\d+/);
  expect(healthy.stdout).toMatch(
    /warning +setting clientSecret +from stack config \(mparticle:clientSecret\), in plain text/,
  );
  expect(healthy.stdout).toContain("0 failures, 1 warning.");
  expect(healthy.stdout).not.toContain(clientSecret);
  expect(healthy.code).toBe(0);

  stack.setEnv({ MPARTICLE_ORG_ID: String((emulator.mparticle.credentials.orgId = 7)) });
  const moved = await saasRbac(stack, "doctor", "mparticle", "--stack", "dev");
  expect(moved.stdout).toMatch(/FAILED +tenant\s+Stack "dev" has resources in mParticle organisation 1001/);
  expect(moved.code).toBe(1);
});

test("--probe writes nothing until it is agreed to", async () => {
  const setting = await machine();
  expect(await saasRbac(setting, "doctor", "adobe", "--probe")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("add --yes"),
  });
  expect(writes(setting.emulator)).toEqual([]);
});

test("the probe's stdout holds no setting, tenant, name or address, and a vendor that failed is not probed", async () => {
  const setting = await machine();
  const { emulator } = setting;
  emulator.treasuredata.options.apiEnabled = false;
  const { code, stdout } = await saasRbac(setting, "doctor", "--probe", "--yes");
  expect(stdout.match(/the probe's role: deleted/g)).toHaveLength(4);
  expect(stdout).toContain("Not probed: its checks failed.");
  for (const value of [...Object.values(emulator.env), emulator.evrythng.credentials.accountId, "@"])
    expect(stdout).not.toContain(value);
  expect(writes(emulator).filter(({ vendor }) => vendor === "treasuredata")).toEqual([]);
  expect(code).toBe(1);
});

test("Ctrl+C during the probe deletes its role, and starts on no other vendor", async () => {
  const setting = await machine();
  const { emulator } = setting;
  const running = saasRbac(setting, "doctor", "mparticle", "adobe", "--probe", "--yes");
  const interrupt = () =>
    new Promise<void>((noticed) => {
      running.child.stderr.on("data", (text) => String(text).includes("Stopping") && noticed());
      running.child.kill("SIGINT");
    });
  emulator.inject({ method: "PUT", applied: true, run: interrupt });
  const { code, stdout } = await running;
  expect(stdout).toContain("mparticle (the probe's role: deleted)");
  expect(emulator.mparticle.roles).toEqual([]);
  expect(writes(emulator).map(({ vendor }) => vendor)).toEqual(["mparticle", "mparticle"]);
  expect(code).toBe(130);
});
