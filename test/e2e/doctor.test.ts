import { engineEnvironment } from "../../scripts/engine/environment.cjs";
import { saasRbac } from "../cli/audit/command-line";
import { emulated, scratchFolder, writes } from "../support/fixtures";

async function machine() {
  const emulator = await emulated();
  const env = { ...emulator.env, ...engineEnvironment(scratchFolder()), SAAS_RBAC_LOCK_DIR: scratchFolder() };
  return { emulator, env };
}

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
