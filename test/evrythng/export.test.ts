import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { setUp } from "./program";

const url = (file: string) => pathToFileURL(join(__dirname, "../..", file)).href;

test("the conformance script's check of an export names what the client loses, and nothing else", async () => {
  const { evrythng } = await setUp();
  const kept = evrythng.addOperatorRole({ name: "Kept", description: "Whole", customFields: { tier: 2 } });
  const odd = evrythng.addAppUserRole({ name: "Odd", description: "", permissions: [{ path: "/thngs", access: "r" }] });
  const roles = [
    { ...kept, id: "exported1" },
    { ...odd, id: "exported2", colour: "teal" },
  ];
  // The check is an ES module, which Jest cannot load.
  const script = `
    import { startEmulator } from "${url("dist/emulator/index.js")}";
    import { lossesIn } from "${url("scripts/conformance/evrythng-export.mjs")}";
    const emulator = await startEmulator();
    console.log(JSON.stringify(await lossesIn(${JSON.stringify({ roles })}, emulator)));
    await emulator.close();`;
  const printed = execFileSync(process.execPath, ["--input-type=module", "--eval", script], { encoding: "utf8" });
  expect(JSON.parse(printed)).toEqual(['Odd: colour was "teal" and became undefined']);
});
