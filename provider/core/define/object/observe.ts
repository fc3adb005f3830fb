import { changesBetween } from "../../fields/changes";
import { pick, type Values } from "../../fields/field";
import type { Context, Observed, State } from "../../resource/resource-type";
import { managedFields, type ObjectType } from "./object-type";

export async function observe(
  objectType: ObjectType,
  context: Context,
  id: string,
  state?: State,
  fresh = false,
): Promise<Observed | undefined> {
  const found = await objectType.read(context, id, fresh, state && managedFields({}, state));
  if (!found || !state) return found;
  const spec = (await objectType.definition.asDeclared?.(context, found.spec, state.spec)) ?? found.spec;
  // In a declared field, what a failed write gave now shows as drift.
  const undeclared = pick(objectType.fields, state.unconfirmed ?? {}, (_, name) => !(name in state.spec));
  const unconfirmed = objectType.grants(undeclared, "in", spec);
  return {
    ...found,
    spec: pick(objectType.fields, spec, (_, name) => name in state.spec),
    unconfirmed: Object.keys(unconfirmed).length > 0 ? unconfirmed : undefined,
  };
}

export function retained(objectType: ObjectType, id: string, state: State, spec?: Values) {
  const holder = objectType.title({ id, spec: state.spec });
  // The grants of a role that is not deleted go without saying.
  if (!spec && !objectType.definition.isAccount) return [];
  const { removed } = changesBetween(objectType.fields, state.spec, spec ?? {});
  return removed.flatMap(({ grant, text }) => (grant ? { holder, access: text } : []));
}
