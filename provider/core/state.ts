import { z } from "zod";
import { type Description, type State, typeOf } from "./description";
import { RbacError } from "./errors";
import { loadAll, storeAll, type Values } from "./fields";
import { isRecord, type Json } from "./grants";

/** The version of what we store. Raise it only together with a migration from the one before. */
export const FORMAT = 1;

/** What a resource carries beside its arguments. The engine shows no key that starts with `__`. */
const hiddenSchema = z.object({
  __type: z.string(),
  __resource: z.string(),
  /** Tells apart resources of one type and name under different parents. */
  __twin: z.number().optional(),
  __format: z.number().default(FORMAT),
  __import: z.string().optional(),
  /** Set by the static `get`. */
  __get: z.boolean().optional(),
  /** The arguments that are secrets, which the engine hands to the provider as plain values. */
  __secret: z.array(z.string()).optional(),
  __tenant: z.string().optional(),
  __listed: z.array(z.string()).optional().catch(undefined),
});

export type Hidden = z.infer<typeof hiddenSchema>;

type Owner = Pick<Hidden, "__resource" | "__secret">;

export function hiddenOf(props: Values): Hidden {
  if (typeof props.__format === "number" && props.__format > FORMAT) {
    throw new RbacError(
      `This resource was saved by a newer pulumi-saas-rbac (state format ${props.__format}; this version reads up to ${FORMAT}).\n` +
        "Upgrade the package. Nothing was changed.",
    );
  }
  const parsed = hiddenSchema.safeParse(props);
  if (parsed.success) return parsed.data;
  throw new RbacError(
    "This resource's state was not written by pulumi-saas-rbac. Restore it from a backup of the stack.",
  );
}

/** The keys of a part's entries. */
export function listedIn({ fields, entriesField }: Description, spec: Values): string[] | undefined {
  const entries = entriesField && storeAll(fields, { [entriesField]: spec[entriesField] })[entriesField];
  return isRecord(entries) ? Object.keys(entries).sort() : undefined;
}

export function stateOf(description: Description, props: Values): State {
  return { spec: loadAll(description.fields, props), listed: hiddenOf(props).__listed };
}

/** A resource's inputs, as the engine stores them. */
export function inputsOf(description: Description, owner: Owner, { spec, listed }: State): Record<string, Json> {
  const entries = listed ?? listedIn(description, spec);
  return {
    ...storeAll(description.fields, spec),
    ...(entries && { __listed: entries }),
    __type: typeOf(description),
    __resource: owner.__resource,
    ...(owner.__secret && { __secret: owner.__secret }),
    __format: FORMAT,
  };
}

/** A resource's outputs: its inputs, and where it lives. */
export function outputsOf(description: Description, owner: Owner, state: State, tenant: string): Record<string, Json> {
  return { ...inputsOf(description, owner, state), __tenant: tenant };
}
