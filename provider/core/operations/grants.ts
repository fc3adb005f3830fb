import { type Fact, factsOf } from "../fields/changes";
import type { Values } from "../fields/field";
import type { ResourceType } from "../resource/resource-type";

/** Each grant in these arguments, with the name of its argument. For a binding, these are its members. */
export function grantsOf({ fields }: ResourceType, spec: Values): (Fact & { grant: string[] })[] {
  return factsOf(fields, spec).flatMap(({ field, grant, text }) => (grant ? { field, grant, text } : []));
}
