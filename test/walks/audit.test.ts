import { saasRbac } from "../cli/audit/command-line";
import { brief, LEAVER, wholeAccount } from "../cli/audit/setting";
import { programOf } from "../support/program-of";
import { writes } from "../support/fixtures";
import { onEngine } from "../support/on-engine";

test("finds each planted case and nothing else, and --check exits 0 once they are fixed", async () => {
  const { emulator, stack } = await onEngine();
  const { mparticle, periscope, adobe } = emulator;
  stack.setEnv({ PERISCOPE_API_KEY: undefined });
  await stack.setConfig({ "periscope:apiKey": { value: periscope.credentials.apiKey, secret: true } });
  const declared = wholeAccount(emulator);
  await stack.up(programOf(declared));
  const audit = async (...args) => {
    const { code, stdout } = await saasRbac(stack, "audit", "--stack", "dev", "--format", "json", ...args);
    return { code, report: JSON.parse(stdout) };
  };

  mparticle.addRole({ role_id: "by-hand" });
  periscope.user("marketer@example.com").roles.push(periscope.adminId);
  adobe.role("Stewards").permissionSets.push("view-datasets");
  emulator.requests = [];
  const planted = await audit("--check");
  expect(brief(planted.report)).toEqual([
    "drift | adobe | Stewards | added | permissionSets: view-datasets",
    "unmanaged-member | periscope | Admin | user:marketer@example.com",
    "unmanaged-role | mparticle | by-hand",
  ]);
  expect(planted.code).toBe(2);
  const leaver = await audit("--who", LEAVER);
  expect(leaver.report.access[0].holdings.map(({ account }) => account)).toEqual([
    "periscope",
    "treasuredata",
    "adobe",
  ]);
  expect(leaver.code).toBe(0);
  expect(writes(emulator)).toEqual([]);

  mparticle.edit((roles) => roles.pop());
  periscope.user("marketer@example.com").roles.pop();
  await stack.up(programOf(declared), { refresh: true });
  expect((await audit("--check")).code).toBe(0);

  adobe.options.administrator = false;
  mparticle.addRole({ role_id: "by-hand" });
  expect(await audit("--check")).toMatchObject({ code: 1, report: { complete: false } });
}, 400_000);
