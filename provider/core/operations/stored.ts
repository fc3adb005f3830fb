// Reads what Pulumi has stored or previewed for a resource, so that no caller needs to know how state is laid out.
import { resourceKey } from "../claims/claim";
import { parseArguments } from "../fields/arguments";
import type { Values } from "../fields/field";
import { labelOf, type ListedEntry, type ResourceType, type State, typeNameOf } from "../resource/resource-type";
import { listedNames, metadataOf, stateOf } from "../resource/state";

export interface ResourceRecord {
  type: ResourceType;
  /** The name that the program gave it. */
  resourceName: string;
  /** What messages call it, such as `adobe.CustomRole "analysts"`. */
  label: string;
  /** What the provider's reports and an approval call it. */
  key: string;
  /** The tenant that it was created in. */
  tenant?: string;
  /** The names of the arguments that are secrets, if there are any. */
  secretFields?: string[];
  /** Absent if the resource has no outputs yet. */
  state?: State;
}

/** Takes a name as state has it, such as `adobe:CustomRole`. */
export function findResourceType(types: ResourceType[], name: unknown): ResourceType | undefined {
  return types.find((type) => typeNameOf(type) === name);
}

/** `props` are the resource's inputs or outputs. It throws if this version of the package cannot read them. */
export function readResource(type: ResourceType, props: Values, outputs: Values): ResourceRecord & { state: State };
export function readResource(type: ResourceType, props: Values, outputs?: Values): ResourceRecord;
export function readResource(type: ResourceType, props: Values, outputs?: Values): ResourceRecord {
  const metadata = metadataOf(props);
  return {
    type,
    resourceName: metadata.__resource,
    label: labelOf(type, metadata.__resource),
    key: resourceKey(metadata),
    tenant: metadata.__tenant,
    secretFields: metadata.__secret,
    state: outputs && stateOf(type, outputs),
  };
}

/** A resource that a stack has deployed. */
export interface DeployedResource extends ResourceRecord {
  urn: string;
  id: string;
  state: State;
}

/** The members or permission types that a binding or a part lists, in any format of state. */
export function entriesOf({ type, state }: Pick<DeployedResource, "type" | "state">): ListedEntry[] {
  return state.listed ?? listedNames(type, state).map((name) => ({ name }));
}

/** The arguments whose value a preview does not know, in whole or in part. */
export function unknownArguments({ fields }: ResourceType, inputs: Values): string[] {
  return parseArguments(fields, inputs).unknownFields;
}
