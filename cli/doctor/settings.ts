import { findSettings, type Namespace } from "../../provider/core";
import type { Source } from "../access/targets";
import type { Check } from "./check";

/** Where each setting was found. No value is shown, secret or not. */
export function settingsFound(namespace: Namespace, { session, config }: Source, profile?: string): Check[] {
  return findSettings(namespace, session.options, profile).flatMap(({ key, source, configKey, variable }): Check[] => {
    if (source === undefined) return [];
    const name = `setting ${key}`;
    if (source === "environment") return [{ result: "ok", name, detail: `from the environment (${variable})` }];
    const exposed = namespace.secrets.includes(key) && !config[configKey]?.secret;
    const advice = exposed ? `, in plain text. Run \`pulumi config set --secret ${configKey}\`` : "";
    return [{ result: exposed ? "warning" : "ok", name, detail: `from stack config (${configKey})${advice}` }];
  });
}
