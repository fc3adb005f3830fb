// The stub that is saved in users' state loads this file and calls `provider`. Both names are part of the stored format.
import { engineCommand } from "./core/claims/command";
import { channelFault, claimReader, portOf } from "./core/claims/file";
import { providerFor } from "./core/engine/provider";
import { Run } from "./core/engine/run";
import { isRecord } from "./core/grants";
import { Session } from "./core/session";
import { descriptions } from "./vendors";

let run: Run | undefined;

function startRun(config: Record<string, unknown>): Run {
  const enginePort = process.argv.map(portOf).find(Boolean);
  const newEntries = enginePort ? claimReader(enginePort) : () => Promise.resolve([]);
  const info = { newEntries, command: engineCommand, fault: () => channelFault(process.argv) };
  return new Run(descriptions, new Session({ config, env: process.env }), info);
}

/** The methods of the dynamic provider. Stubs that different versions saved share one run, and so its claims. */
export function provider(request: { config: object }): object {
  // The public `config.get` cannot list keys, and so cannot show a misspelt one.
  const { rawConfig } = request.config as { rawConfig?: unknown };
  if (!isRecord(rawConfig)) throw new Error("this version of @pulumi/pulumi passes its config in an unknown form");
  return providerFor((run ??= startRun(rawConfig)));
}
