import { formats } from "../../../cli/audit/formats";
import { verdictOf } from "../../../cli/audit/formats/messages";
import { declare } from "../../support/declaration";
import { belowEngine, emulated } from "../../support/fixtures";
import { auditOf, LEAVER, sourceOf } from "./setting";

const without = (env, prefix: RegExp) => Object.fromEntries(Object.entries(env).filter(([name]) => !prefix.test(name)));

/** The leaver is still a user of Treasure Data, whose credentials the audit does not see. */
async function searchForLeaver(vendors = []) {
  const emulator = await emulated({ mparticle: { platformApi: false }, evrythng: { otherOperators: "hidden" } });
  emulator.treasuredata.addUser({ email: LEAVER });
  return auditOf([sourceOf(without(emulator.env, /^(TREASUREDATA|ADOBE)_/))], { who: [LEAVER], vendors });
}

test.each(["table", "csv", "html"])("%s names the vendors that a search left out, and the fix", async (format) => {
  const text = formats[format](await searchForLeaver());
  expect(text).toContain(
    `Nothing was found for ${LEAVER} in periscope. Not checked: mparticle, evrythng. Left out (no credentials): treasuredata, adobe.`,
  );
  expect(text).toMatch(/No credentials were found for treasuredata, adobe\. .*`pulumi env run`/);
});

test("JSON lists them apart from the accounts, and stays complete", async () => {
  expect(JSON.parse(formats.json(await searchForLeaver()))).toMatchObject({
    version: 1,
    complete: true,
    accounts: [{ id: "mparticle" }, { id: "periscope" }, { id: "evrythng" }],
    leftOut: [
      { vendor: "treasuredata", reason: "no credentials" },
      { vendor: "adobe", reason: "no credentials" },
    ],
  });
});

test("vendors that were not named are left out for that reason, with no advice on credentials", async () => {
  const report = await searchForLeaver(["periscope"]);
  expect(verdictOf(report)).toBe(
    `Nothing was found for ${LEAVER} in periscope. Left out (not named): mparticle, treasuredata, evrythng, adobe.`,
  );
  expect(formats.table(report)).not.toContain("pulumi env run");
});

test("without credentials, a vendor that the stack has resources of fails, and the others are left out", async () => {
  const { stack } = await belowEngine();
  await stack.up({ role: declare("mparticle:CustomRole", { name: "Role", tasks: [] }) });
  const source = sourceOf({}, { state: stack.state });
  expect(verdictOf(await auditOf([source]))).toBe(
    "INCOMPLETE: mparticle could not be read. Nothing was checked. Left out (no credentials): periscope, treasuredata, evrythng, adobe.",
  );
});

test("with no credentials at all, the error names the fix for an ESC environment", () => {
  expect(() => auditOf([sourceOf({})])).toThrow(/No vendor has credentials[^]*`pulumi env run`/);
});
