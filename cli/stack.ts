import { z } from "zod";
import { type DeployedResource, readDeployed } from "../provider/core";
import { resourceTypes } from "../provider/vendors";
import { pulumiJson } from "./pulumi";

const properties = z.record(z.string(), z.unknown());

// The objects are loose, because an import must write back unchanged every field that we do not know.
const deploymentSchema = z.looseObject({
  version: z.number(),
  deployment: z.looseObject({
    resources: z
      .array(
        z.looseObject({
          urn: z.string(),
          type: z.string(),
          id: z.string().optional(),
          external: z.boolean().optional(),
          delete: z.boolean().optional(),
          retainOnDelete: z.boolean().optional(),
          inputs: properties.optional(),
          outputs: properties.optional(),
        }),
      )
      .optional(),
    pending_operations: z.array(z.unknown()).optional(),
  }),
});
export type Deployment = z.infer<typeof deploymentSchema>;

export function exportStack(stack: string, secrets: "encrypted" | "shown"): Promise<Deployment> {
  return pulumiJson(
    deploymentSchema,
    "stack",
    "export",
    "--stack",
    stack,
    ...(secrets === "shown" ? ["--show-secrets"] : []),
  );
}

const configSchema = z.record(z.string(), z.object({ value: z.string().optional(), secret: z.boolean() }));
export type StackConfig = z.infer<typeof configSchema>;

/** Decrypted. It comes from this folder, so ask only for a stack that is not `foreign`. */
export function stackConfig(stack: string): Promise<StackConfig> {
  return pulumiJson(configSchema, "config", "--json", "--show-secrets", "--stack", stack);
}

export type Managed = DeployedResource;

function resourcesIn({ deployment }: Deployment, leftOver: boolean): Managed[] {
  const resources = (deployment.resources ?? []).filter((resource) => (resource.delete ?? false) === leftOver);
  return readDeployed(resourceTypes, resources);
}

/**
 * The resources of this package that a stack manages: not those that it only reads with `get`, nor what a replacement
 * has left to be deleted. One with `pendingReplacement` counts, because the program still declares it.
 */
export function managedIn(deployment: Deployment): Managed[] {
  return resourcesIn(deployment, false);
}

/** The old halves of replacements whose deletion has failed. The next `up` deletes them. */
export function leftOverIn(deployment: Deployment): Managed[] {
  return resourcesIn(deployment, true);
}
