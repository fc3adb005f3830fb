import type { EmulatorOptions } from "../../emulator";
import { afterTest, emulated, scratchFolder } from "./fixtures";
import { createStack } from "./stack";

/** An emulator, and a stack on the real engine. */
export async function onEngine(options: EmulatorOptions = {}, stackOptions: Record<string, object> = {}) {
  const emulator = await emulated(options);
  const env = {
    ...emulator.env,
    SAAS_RBAC_LOCK_DIR: scratchFolder(),
    SAAS_RBAC_READ_BACK_TIMEOUT: "2",
    ...stackOptions.env,
  };
  const stack = await createStack({ ...stackOptions, env });
  afterTest(() => stack.dispose());
  return { emulator, stack };
}
