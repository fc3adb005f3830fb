import { z } from "zod";
import { type Claim, idKey } from "../../claims/claim";
import type { Description } from "../../description";
import { type Fields, option, type Values } from "../../fields";
import { profileName } from "../../settings";
import { quote } from "../../wording";
import { collisions, create } from "./create";
import type { ObjectDefinition } from "./definition";
import { Kind } from "./kind";
import { observe, retained } from "./observe";
import { remove } from "./remove";
import { plan, update } from "./update";

function claims(kind: Kind, spec: Values): Claim[] {
  const { name, noun, idField, uniqueNames, adopt } = kind.definition;
  const id = idField && spec[idField];
  return [
    ...(typeof id === "string" ? [{ key: idKey(name, id), what: `${idField} ${quote(id)}` }] : []),
    ...kind.nameClaims(spec).map((claim) => ({ ...claim, shared: !uniqueNames })),
    ...(adopt ? [{ key: name, what: `the ${noun}` }] : []),
    ...(kind.definition.claims?.(spec) ?? []),
  ];
}

export function defineResource<Api, F extends Fields>(given: ObjectDefinition<Api, F>): Description {
  const definition = given as unknown as ObjectDefinition<unknown, Fields, Values>;
  const fields: Fields = {
    ...definition.fields,
    ...(definition.holders && { forceDestroy: option(z.boolean()) }),
    profile: option(profileName),
  };
  const kind = new Kind(definition, fields);
  return {
    ...definition,
    shape: "object",
    fields,
    claims: claims.bind(null, kind),
    collisions: collisions.bind(null, kind),
    plan: plan.bind(null, kind),
    observe: observe.bind(null, kind),
    create: create.bind(null, kind),
    update: update.bind(null, kind),
    remove: remove.bind(null, kind),
    retained: retained.bind(null, kind),
    inventory: (api) => kind.list(api),
  };
}
