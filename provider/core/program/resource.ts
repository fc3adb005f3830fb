import * as pulumi from "@pulumi/pulumi";
import { type Description, typeOf } from "../description";
import type { Values } from "../fields";
import { isRecord, mapValues } from "../grants";
import { FORMAT, type Hidden } from "../state";
import { neededResources, recordClaims, registerName } from "./claiming";
import { secretArguments, setOrigin, setStandIn } from "./inputs";
import { currentRun } from "./run";
import { stub } from "./stub";
import type { ResourceClass } from "./types";

export function tokenOf({ vendor, name }: Description): string {
  return `pulumi-nodejs:dynamic/${vendor.name}:${name}`;
}

/** Turns stored sets back into the lists that users wrote, and notes which outputs only repeat an input. */
function shapeOutputs(resource: pulumi.CustomResource, description: Description, args: Values, hidden: Hidden): void {
  const outputs = resource as unknown as Record<string, pulumi.Output<unknown>>;
  const define = (name: string, from: string, convert: (value: unknown) => unknown, origin: unknown) => {
    const output = (outputs[from] as pulumi.Output<unknown>).apply((value) =>
      value === undefined ? undefined : convert(value),
    );
    if (origin !== undefined && !hidden.__get) setOrigin(output, origin);
    outputs[name] = output;
  };
  for (const [name, field] of Object.entries(description.fields)) {
    // A preview calls a missing output unknown, which would show as a change wherever it is used.
    const omitted = args[name] === undefined && name !== description.idField && !hidden.__get;
    if (omitted && pulumi.runtime.isDryRun()) outputs[name] = pulumi.output(undefined);
    else define(name, name, (stored) => field.load(stored), args[name]);
  }
  for (const [name, derived] of Object.entries(description.derived ?? {})) {
    const convert = (text: unknown) => derived.value(String(text));
    define(name, derived.from, convert, pulumi.output(args[derived.from] as pulumi.Input<string>).apply(convert));
  }
  if (hidden.__get) return;
  const id = hidden.__import ?? (description.idField && args[description.idField]);
  if (id === undefined) setStandIn(resource.id);
  else setOrigin(resource.id, id);
}

/** The class that users construct. */
export function resourceClass<Args, Extra = object>(description: Description): ResourceClass<Args, Extra> {
  const { vendor, fields } = description;

  class Managed extends pulumi.dynamic.Resource {
    constructor(name: string, args: Values = {}, options: pulumi.CustomResourceOptions = {}) {
      // The engine's own import sends the provider no stub and crashes its host, so the provider adopts instead.
      const { import: importId, ...opts } = options;
      const run = currentRun();
      const type = typeOf(description);
      const reading = opts.id !== undefined;
      const hidden: Hidden = {
        __type: type,
        __resource: name,
        __format: FORMAT,
        __twin: run.twin(type, name) || undefined,
        __import: importId === undefined ? undefined : String(importId),
        __get: reading || undefined,
      };
      if (!isRecord(args) || pulumi.Output.isInstance(args)) {
        throw new pulumi.RunError(
          `${vendor.name}.${description.name} "${name}" takes an object of arguments; each of them may be an output.`,
        );
      }
      const known = reading ? undefined : recordClaims(run, description, hidden, args);
      const waits = known && description.needs && { dependsOn: neededResources(run, description, known) };
      const props = {
        ...mapValues(fields, () => undefined),
        ...args,
        ...Object.fromEntries(Object.entries(hidden).filter(([, value]) => value !== undefined)),
        __secret: secretArguments(args),
      };
      super(stub, name, props, waits ? pulumi.mergeOptions(opts, waits) : opts, vendor.name, description.name);
      shapeOutputs(this, description, args, hidden);
      if (!reading) registerName(run, description, args, this);
      run.warnOfPlainSecrets(vendor);
    }

    static get(name: string, id: pulumi.Input<pulumi.ID>, args?: Values, opts?: pulumi.CustomResourceOptions): Managed {
      return new this(name, args, { ...opts, id });
    }

    static override isInstance(value: unknown): value is Managed {
      return isRecord(value) && value.__pulumiType === tokenOf(description);
    }
  }

  return Managed as unknown as ResourceClass<Args, Extra>;
}
