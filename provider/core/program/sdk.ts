import type * as pulumi from "@pulumi/pulumi";

let loaded: typeof pulumi | undefined;

/** Pulumi's SDK. It takes most of a command's start-up time and memory, and only a program needs it. */
export function sdk(): typeof pulumi {
  return (loaded ??= require("@pulumi/pulumi") as typeof pulumi);
}

interface RuntimeState {
  getStore?(): { settings: { options: { engineAddr?: string; monitorAddr?: string } } };
}

/** The addresses of this run's engine and resource monitor, which the SDK does not publish. */
export function engineAddresses(): { engineAddr?: string; monitorAddr?: string } {
  return (require("@pulumi/pulumi/runtime/state") as RuntimeState).getStore?.().settings.options ?? {};
}
