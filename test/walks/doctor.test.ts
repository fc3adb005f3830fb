import { saasRbac } from "../cli/audit/command-line";
import { declare } from "../support/declaration";
import { programOf } from "../support/program-of";
import { onEngine } from "../support/on-engine";

test("with --stack, reports where each setting is, and fails when they reach another tenant than state names", async () => {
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
