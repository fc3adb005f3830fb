import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { LocalWorkspace } from "@pulumi/pulumi/automation";
import { type Emulator, startEmulator } from "pulumi-saas-rbac/emulator";
import { declareViewers } from "./access";

const backend = mkdtempSync(join(tmpdir(), "emulator-test-"));
let emulator: Emulator;

beforeAll(async () => {
  emulator = await startEmulator();
  // Not in `envVars`, which would reach the provider but not the look-ups: those run in this process.
  Object.assign(process.env, emulator.env);
});

afterAll(async () => {
  await emulator.close();
  rmSync(backend, { recursive: true });
  rmSync(join(__dirname, "Pulumi.throw-away.yaml"), { force: true });
});

test("someone who leaves the list loses the role, and the others keep it", async () => {
  let emails = ["analyst@example.com", "marketer@example.com"];
  const stack = await LocalWorkspace.createStack(
    { projectName: "emulator-test", stackName: "throw-away", program: async () => declareViewers(emails) },
    {
      // The provider looks for pulumi-saas-rbac from this folder.
      workDir: __dirname,
      envVars: { PULUMI_BACKEND_URL: pathToFileURL(backend).href, PULUMI_CONFIG_PASSPHRASE: "test" },
    },
  );
  const site = emulator.periscope;
  const viewers = () => site.members(site.role("Viewers")!.id).map(({ email }) => email);

  await stack.up();
  expect(viewers()).toEqual(["analyst@example.com", "marketer@example.com"]);

  emails = ["analyst@example.com"];
  await stack.up();
  expect(viewers()).toEqual(["analyst@example.com"]);
}, 180_000);
