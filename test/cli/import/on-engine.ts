// What the tests of `import --stack` on the real engine share.
import { execFile } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { findSettings } from "../../../provider/core/settings/read";
import { vendors } from "../../../provider/vendors";
import { programFrom } from "../../../scripts/engine/program.cjs";
import { runImport } from "./running";
import { onEngine } from "../../support/on-engine";
import { seedAccount } from "../../support/seeded-account";

export const SLOW = 420_000;
export const importInto = (stack, out, ...more) => runImport(stack, "--stack", "dev", "--out", out, "--yes", ...more);
export const moduleIn = (stack, file) => programFrom(join(stack.workDir, file));
export const filesOf = (stack) => readdirSync(stack.workDir).sort();
export const stateFile = (stack) => join(fileURLToPath(stack.env.PULUMI_BACKEND_URL), ".pulumi/stacks/test/dev.json");
export const stored = (stack) => readFileSync(stateFile(stack), "utf8");

/** A program that loads modules, as the line that the command prints does. */
export const loading =
  (stack, ...files) =>
  async () => {
    for (const file of files) await moduleIn(stack, file)();
  };

export async function seeded() {
  const world = await onEngine();
  seedAccount(world.emulator);
  return world;
}

/** Takes these vendors' settings out of the environment and into the stack's config. Gives the secret ones. */
export async function moveToConfig({ emulator, stack }, ...names) {
  const settings = vendors
    .filter(({ name }) => names.includes(name))
    .flatMap((vendor) =>
      findSettings(vendor, { config: {}, env: emulator.env })
        .filter(({ value }) => value !== undefined)
        .map((setting) => ({ ...setting, secret: vendor.secrets.includes(setting.key) })),
    );
  await stack.setConfig(
    Object.fromEntries(settings.map(({ configKey, value, secret }) => [configKey, { value, secret }])),
  );
  stack.setEnv(Object.fromEntries(settings.map(({ variable }) => [variable, undefined])));
  return settings.flatMap(({ secret, value }) => (secret ? value : []));
}

export function expectNowhereOnDisk(stack, secrets) {
  const backend = fileURLToPath(stack.env.PULUMI_BACKEND_URL);
  const files = [
    ...readdirSync(backend, { recursive: true, withFileTypes: true }),
    ...readdirSync(stack.workDir, { withFileTypes: true }),
  ];
  const text = files.flatMap((file) => (file.isFile() ? readFileSync(join(file.parentPath, file.name), "utf8") : []));
  expect(secrets).not.toEqual([]);
  expect(secrets.filter((secret) => text.join().includes(secret))).toEqual([]);
}

export function compile({ workDir }, file) {
  const options = "--strict --noUnusedLocals --noUncheckedIndexedAccess --noEmit --skipLibCheck --module node16";
  const args = [require.resolve("typescript/bin/tsc"), ...options.split(" "), file];
  return promisify(execFile)(process.execPath, args, { cwd: workDir }).catch((error) => error);
}

/** What the engine must agree with us about, by URN. */
export const essentials = ({ resources }) =>
  Object.fromEntries(
    resources.map(({ urn, id, inputs, outputs, parent, provider, protect, dependencies, propertyDependencies }) => {
      const links = Object.entries(propertyDependencies ?? {}).flatMap(([key, urns]) =>
        (urns ?? []).map((to) => key + to),
      );
      return [
        urn,
        { id, inputs, outputs, parent, provider, protect, needs: dependencies?.sort(), links: links.sort() },
      ];
    }),
  );
