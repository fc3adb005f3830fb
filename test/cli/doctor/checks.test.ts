import { targetsOf } from "../../../cli/access/targets";
import { printed } from "../../../cli/doctor/check";
import { checkMachine } from "../../../cli/doctor/machine";
import { checkVendor } from "../../../cli/doctor/vendor";
import { vendors } from "../../../provider/vendors";
import { emulated, scratchFolder, writes } from "../../support/fixtures";
import { sourceOf } from "../audit/setting";

const check = (env, vendor) => checkVendor(targetsOf([sourceOf(env)], [vendor])[0]);
const withResult = ({ checks }, wanted) => checks.filter(({ result }) => result === wanted);
const secretOf = {
  mparticle: "CLIENT_SECRET",
  periscope: "API_KEY",
  treasuredata: "API_KEY",
  evrythng: "API_KEY",
  adobe: "CLIENT_SECRET",
};

describe.each(vendors.map(({ name }) => name))("%s", (vendor) => {
  const variable = `${vendor.toUpperCase()}_${secretOf[vendor]}`;

  test("passes every check by reading alone, and says where a secret is without showing it", async () => {
    const emulator = await emulated();
    emulator.treasuredata.addPolicyGroup({ name: "Group" });
    emulator.evrythng.addOperatorRole({ name: "Operators" });
    emulator.evrythng.addAppUserRole({ name: "Users" });
    const section = await check(emulator.env, vendor);
    expect(withResult(section, "ok")).toEqual(section.checks);
    expect(printed(section)).toContain(`from the environment (${variable})`);
    expect(printed(section)).not.toContain(emulator.env[variable]);
    expect(writes(emulator)).toEqual([]);
  });

  test("a wrong secret is one failure, at sign-in, that names the setting", async () => {
    const { env } = await emulated();
    expect(withResult(await check({ ...env, [variable]: "123/wrong" }, vendor), "FAILED")).toEqual([
      { result: "FAILED", name: "sign-in", detail: expect.stringMatching(/Check .*(apiKey|clientSecret)/) },
    ]);
  });

  test("missing settings are named with their variables", async () => {
    expect(withResult(await check({}, vendor), "FAILED")).toMatchObject([
      { name: "settings", detail: expect.stringContaining(variable) },
    ]);
  });

  test("a reply of another shape fails its endpoint", async () => {
    const emulator = await emulated();
    emulator.inject({
      method: "GET",
      path: /\/(roles|policies)$/,
      status: 200,
      body: { surprise: true },
      times: Infinity,
    });
    const [failure] = withResult(await check(emulator.env, vendor), "FAILED");
    expect(failure.name).toMatch(/^GET .*\/(roles|policies)$/);
    expect(failure.detail).toMatch(/unexpected shape.*\n.*please report/);
  });
});

test.each([
  ["mparticle", { apiEnabled: false }, /pod.*Custom Roles API/],
  ["periscope", { apiEnabled: false }, /not enabled/],
  ["treasuredata", { apiEnabled: false }, /policy-based permissions/],
  ["treasuredata", { keyKind: "writeOnly" }, /Master key/],
  ["adobe", { administrator: false }, /administer permissions/],
])("%s with %j fails with the likely cause", async (vendor, switches, cause) => {
  const { env } = await emulated({ [vendor]: switches });
  expect(withResult(await check(env, vendor), "FAILED")[0].detail).toMatch(cause);
});

test("a tenant that no endpoint answered for is not called reached", async () => {
  const { env } = await emulated();
  const section = await check({ ...env, MPARTICLE_ORG_ID: "7" }, "mparticle");
  expect(withResult(section, "skipped")).toMatchObject([{ name: "tenant" }]);
});

test("a catalogue that the package can do without is a warning", async () => {
  const { env } = await emulated({ adobe: { sandboxesReadable: false } });
  const section = await check(env, "adobe");
  expect(withResult(section, "FAILED")).toEqual([]);
  expect(withResult(section, "warning")).toMatchObject([{ name: "GET /sandboxes" }]);
});

test("a lock that cannot be taken is a failure", async () => {
  const lockWith = async (folder) =>
    (await checkMachine(sourceOf({ SAAS_RBAC_LOCK_DIR: folder }))).checks.find(({ name }) => name === "lock");
  expect(await lockWith(scratchFolder())).toMatchObject({ result: "ok" });
  expect(await lockWith(`${__filename}/locks`)).toMatchObject({ result: "FAILED" });
});
