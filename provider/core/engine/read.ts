import type * as pulumi from "@pulumi/pulumi";
import { parseArguments } from "../arguments";
import { RbacError } from "../errors";
import { pick, type Values } from "../fields";
import { inputsOf, outputsOf, readOnlyOutputsOf, stateOf } from "../state";
import { quote } from "../wording";
import type { RunResource } from "./run";
import { observed } from "./write";

/** Serves both a refresh and the static `get`. */
export async function read(resource: RunResource, id: string, props: Values): Promise<pulumi.dynamic.ReadResult> {
  const { description, hidden } = resource;
  const { fields, vendor, noun } = description;
  if (hidden.__get) {
    const mistakes = parseArguments(fields, props).problems.filter(
      ({ property }) => property === "profile" || !(property in fields),
    );
    if (mistakes.length > 0) throw new RbacError(mistakes.map(({ reason }) => reason).join("\n"));
  }
  const { context, tenant } = await resource.open("plan", hidden.__tenant);
  if (hidden.__get) {
    const found = await description.observe(context, id);
    // Only a refresh brings a tenant, and there a missing object is dropped like any other.
    if (!found && hidden.__tenant !== undefined) return {};
    if (!found)
      throw new RbacError(`${vendor.title} has no ${noun} with the id ${quote(id)}.\nCheck the id and the profile.`);
    const spec = { ...found.spec, ...pick(fields, props, (_, name) => name === "profile") };
    return { id, props: readOnlyOutputsOf(description, hidden, spec, tenant) };
  }
  const state = await observed(resource, context, id, stateOf(description, props));
  if (!state) return {};
  // The engine shows drift by comparing inputs.
  return {
    id,
    props: outputsOf(description, hidden, state, tenant),
    inputs: inputsOf(description, hidden, state),
  };
}
