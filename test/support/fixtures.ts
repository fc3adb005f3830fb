import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type EmulatorOptions, startEmulator } from "../../emulator";
import { fastStack } from "./fast-stack";

const cleanUps: (() => unknown)[] = [];

afterEach(async () => {
  const failures = [];
  for (const cleanUp of cleanUps.splice(0).reverse()) {
    // One that fails must not leave the servers of the others open.
    try {
      await cleanUp();
    } catch (error) {
      failures.push(error);
    }
  }
  if (failures.length > 0) throw failures[0];
});

/** Runs when the current test ends. */
export function afterTest(cleanUp: () => unknown) {
  cleanUps.push(cleanUp);
}

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "saas-rbac-test-"));
  afterTest(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export async function emulated(options: EmulatorOptions = {}) {
  const emulator = await startEmulator(options);
  afterTest(() => emulator.close());
  return emulator;
}

/** An emulator, and a stack below the engine. */
export async function belowEngine(options: EmulatorOptions = {}, stackOptions: Record<string, object> = {}) {
  const emulator = await emulated(options);
  const env = { SAAS_RBAC_LOCK_DIR: scratchFolder(), ...stackOptions.env };
  return { emulator, stack: fastStack(emulator, { ...stackOptions, env }) };
}

export const writes = (emulator) => emulator.requests.filter(({ write }) => write);

/** The message of an operation that must fail. */
export async function failure(operation: Promise<unknown>): Promise<string> {
  const outcome = await operation.then(
    () => undefined,
    (error) => error,
  );
  if (outcome === undefined) throw new Error("The operation succeeded, but should have failed.");
  return outcome.message;
}
