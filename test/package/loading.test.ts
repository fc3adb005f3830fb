import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { resourceTypes, vendors } from "../../provider/vendors";
import { scratchFolder } from "../support/fixtures";
import { linkPackages, run } from "./tools";

async function printedBy(file: string, code: string) {
  const cwd = scratchFolder();
  linkPackages(cwd);
  writeFileSync(join(cwd, file), code);
  return JSON.parse((await run(process.execPath, [file], { cwd })).stdout);
}

test("an ES module imports each entry point's exports by name", async () => {
  const names = vendors.map(({ name }) => name).join(", ");
  const code = `
    import { ${names} } from "pulumi-saas-rbac";
    import { startEmulator } from "pulumi-saas-rbac/emulator";
    import { provider } from "pulumi-saas-rbac/host";
    const found = [startEmulator, provider, ${resourceTypes.map(({ vendor, name }) => `${vendor.name}.${name}`)}];
    console.log(JSON.stringify([...new Set(found.map((one) => typeof one))]));`;
  expect(await printedBy("program.mjs", code)).toEqual(["function"]);
});

test("declaring resources loads no HTTP stack, database driver, formatter, CLI or emulator", async () => {
  // The inspector lists every script, whether require or import() brought it.
  const code = `
    const pulumi = require("@pulumi/pulumi");
    const rbac = require("pulumi-saas-rbac");
    let declared = 0;
    pulumi.runtime.setMocks({ newResource: ({ inputs }) => ({ id: String(++declared), state: inputs }) }).then(() => {
      ${resourceTypes.map(({ vendor, name }) => `new rbac.${vendor.name}.${name}("one", {});`).join("\n")}
    });
    process.once("beforeExit", () => {
      const [session, scripts] = [new (require("node:inspector").Session)(), []];
      session.connect();
      session.on("Debugger.scriptParsed", ({ params }) => scripts.push(params.url));
      session.post("Debugger.enable");
      console.log(JSON.stringify({ declared, scripts }));
    });`;
  const { declared, scripts } = await printedBy("program.cjs", code);
  expect(declared).toBe(resourceTypes.length);
  expect(scripts).toContainEqual(expect.stringMatching(/dist\/provider\/index\.js$/));
  const heavy = /node_modules\/(got|pg|prettier|hono|commander|proper-lockfile)\/|\/dist\/(emulator|cli)\//;
  expect(scripts.filter((url) => heavy.test(url))).toEqual([]);
});
