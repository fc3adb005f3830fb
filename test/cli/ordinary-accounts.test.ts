// Accounts that lack a feature, or answer in a way that the vendor's documents allow.
import { targetsOf } from "../../cli/access/targets";
import { checkVendor } from "../../cli/doctor/vendor";
import { declare } from "../support/declaration";
import { belowEngine, emulated, failure } from "../support/fixtures";
import { auditOf, sourceOf } from "./audit/setting";
import { importFrom } from "./import/importing";

describe.each(["forbidden", "notFound"])("where Treasure Data's policy groups are %s", (policyGroups) => {
  const policy = declare("treasuredata:Policy", { name: "Marketers" });
  const group = declare("treasuredata:PolicyGroup", { name: "Marketing" });
  const doctor = async (source) => (await checkVendor(targetsOf([source], ["treasuredata"])[0])).checks;

  test("import, audit and doctor go on, with a note", async () => {
    const { emulator, stack } = await belowEngine({ treasuredata: { policyGroups } });
    await stack.up({ policy });
    expect((await importFrom(emulator, { from: "treasuredata" })).text).toContain('name: "Marketers"');

    const printed = [];
    const source = sourceOf(emulator.env, stack, "dev", { print: (line) => printed.push(line) });
    expect((await auditOf([source], { vendors: ["treasuredata"] })).complete).toBe(true);
    expect(printed).toEqual([expect.stringContaining("shows no policy groups")]);
    expect((await doctor(source)).filter(({ result }) => ["warning", "FAILED"].includes(result))).toMatchObject([
      { result: "warning", name: "GET /policy_groups", detail: expect.stringContaining("Delegated Admin") },
    ]);
  });

  test("a declared group fails, and stays in state", async () => {
    const { emulator, stack } = await belowEngine();
    await stack.up({ group });
    emulator.treasuredata.options.policyGroups = policyGroups;
    await failure(stack.refresh());
    expect(stack.state.size).toBe(1);
    expect(await failure(stack.preview({ other: group }))).toContain("Delegated Admin");
    const source = sourceOf(emulator.env, stack);
    expect((await auditOf([source], { vendors: ["treasuredata"] })).complete).toBe(false);
    expect(await doctor(source)).toContainEqual(expect.objectContaining({ result: "FAILED" }));
  });
});

test("a delegated admin is flagged", async () => {
  const emulator = await emulated();
  emulator.treasuredata.user("analyst@example.com").delegated_admin = true;
  const { findings } = await auditOf([sourceOf(emulator.env)], { vendors: ["treasuredata"] });
  expect(findings).toContainEqual(
    expect.objectContaining({ kind: "powerful", grants: ["delegated admin"], holders: ["user:analyst@example.com"] }),
  );
});

test("an EVRYTHNG role on a page that lost its scopes is imported with them", async () => {
  const emulator = await emulated({ evrythng: { nextLinkScopes: "lost" } });
  const scopes = { projects: [emulator.evrythng.projects[0].id], roles: [] };
  for (let at = 0; at < 110; at++) emulator.evrythng.addAppUserRole({ name: `Role ${at}`, scopes });
  const { declared } = await importFrom(emulator, { from: "evrythng" });
  const roles = Object.values(declared).filter(({ type }) => type === "evrythng:AppUserRole");
  expect(roles.map(({ args }) => args.projects)).toEqual(Array(110).fill(scopes.projects));
});
