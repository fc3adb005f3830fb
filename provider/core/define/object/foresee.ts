import { RbacError } from "../../base/errors";
import { changesBetween, factsOf } from "../../fields/changes";
import { pick } from "../../fields/field";
import { type Context, type Effect, NO_EFFECT, type WriteQuery } from "../../resource/resource-type";
import { goneError } from "../writing";
import { managedFields, type ObjectType } from "./object-type";
import { checkRemoval, keeperOf } from "./remove";
import { wantedOf } from "./update";

async function ofDeletion(type: ObjectType, context: Context, { id, state }: WriteQuery): Promise<Effect> {
  const { remove, holders, vendor } = type.definition;
  const held = remove && !(await keeperOf(type, context, id)) && (await type.read(context, id, false, []));
  if (!held) return NO_EFFECT;
  return {
    ...NO_EFFECT,
    async deletion(holdersThen) {
      const members = await checkRemoval(type, context, held, state?.spec ?? {}, holdersThen);
      if (members.length > 0 && holders?.vendorRefusal)
        throw new RbacError(`${vendor.title} would not delete ${type.title(held)}. ${holders.vendorRefusal}`);
    },
  };
}

export async function effectOn(type: ObjectType, context: Context, query: WriteQuery): Promise<Effect> {
  const { definition, fields } = type;
  const { spec, isCreate } = query;
  if (!spec) return ofDeletion(type, context, query);
  const id = isCreate ? await definition.adopt?.(context.api) : query.id;
  if (id === undefined) return { ...NO_EFFECT, gained: factsOf(fields, spec) };

  const state = isCreate ? undefined : query.state;
  const held = await type.read(context, id, false, managedFields(spec, state));
  if (!held) {
    const isLeaver = definition.isAccount && Object.keys(type.grants(spec, "not in", state?.spec ?? {})).length === 0;
    return { ...NO_EFFECT, refusals: isLeaver ? [] : [goneError(definition.vendor.title, definition.noun, id)] };
  }
  const wanted = await wantedOf(type, context, held, spec, state);
  const before = pick(fields, held.spec, (_, name) => name in wanted);
  const { added, removed } = changesBetween(fields, before, wanted);
  return { ...NO_EFFECT, id, gained: added, lost: removed };
}
