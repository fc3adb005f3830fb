import { givenSettings, type Vendor } from "../../provider/core";
import type { Source } from "../access/targets";
import type { Check } from "./check";

/** Where each setting of a vendor, or of the package itself, was found. No value is shown, secret or not. */
export function settingsFound({ session, config }: Source, vendor?: Vendor, profile?: string): Check[] {
  return givenSettings(session, vendor, profile).map(({ key, source, configKey, variable, isSecret }): Check => {
    const name = `setting ${key}`;
    if (source === "environment") return { result: "ok", name, detail: `from the environment (${variable})` };
    const exposed = isSecret && !config[configKey]?.secret;
    const advice = exposed ? `, in plain text. Run \`pulumi config set --secret ${configKey}\`` : "";
    return { result: exposed ? "warning" : "ok", name, detail: `from stack config (${configKey})${advice}` };
  });
}
