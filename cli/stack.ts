import { z } from "zod";
import type { Metadata, ResourceType, State, Values } from "../provider/core";
import { isRecord, mapValues, metadataOf, parseJson, stateOf, typeNameOf } from "../provider/core";
import { resourceTypes } from "../provider/vendors";
import { pulumiJson } from "./pulumi";

const properties = z.record(z.string(), z.unknown());

// Loose, because whatever we do not touch must go back as it came.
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

/** Takes the wrappers off the secrets of a deployment that was exported with them shown. */
function revealed(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(revealed);
  if (!isRecord(value)) return value;
  const isSecret = "4dabf18193072939515e22adb298388d" in value && typeof value.plaintext === "string";
  return isSecret ? revealed(parseJson(String(value.plaintext))) : mapValues(value, revealed);
}

export interface Managed {
  urn: string;
  id: string;
  type: ResourceType;
  metadata: Metadata;
  state: State;
  /** Its outputs, with their secrets shown. */
  props: Values;
  retainOnDelete?: boolean;
}

function resourcesIn({ deployment }: Deployment, leftOver: boolean): Managed[] {
  return (deployment.resources ?? []).flatMap(
    ({ urn, id, external, delete: doomed = false, retainOnDelete, outputs = {} }) => {
      const type = resourceTypes.find((candidate) => typeNameOf(candidate) === outputs.__type);
      if (!type || external || doomed !== leftOver || id === undefined) return [];
      const props = mapValues(outputs, revealed);
      return [{ urn, id, type, metadata: metadataOf(props), state: stateOf(type, props), props, retainOnDelete }];
    },
  );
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
