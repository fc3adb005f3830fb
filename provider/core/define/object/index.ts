import { z } from "zod";
import { quote } from "../../base/messages";
import { type Claim, idKey } from "../../claims/claim";
import { option } from "../../fields/builders";
import type { Fields, Values } from "../../fields/field";
import type { ResourceType } from "../../resource/resource-type";
import { profileName } from "../../settings/read";
import { collisions, create } from "./create";
import type { ObjectDefinition } from "./definition";
import { ObjectType } from "./object-type";
import { observe, retained } from "./observe";
import { remove } from "./remove";
import { plan, update } from "./update";

function claims(objectType: ObjectType, spec: Values): Claim[] {
  const { name, noun, idField, uniqueNames, adopt } = objectType.definition;
  const id = idField && spec[idField];
  return [
    ...(typeof id === "string" ? [{ key: idKey(name, id), what: `${idField} ${quote(id)}` }] : []),
    ...objectType.nameClaims(spec).map((claim) => ({ ...claim, shared: !uniqueNames })),
    ...(adopt ? [{ key: name, what: `the ${noun}` }] : []),
    ...(objectType.definition.claims?.(spec) ?? []),
  ];
}

export function defineResource<Api, F extends Fields>(given: ObjectDefinition<Api, F>): ResourceType {
  const definition: ObjectDefinition<unknown, Fields, Values> = given;
  const fields: Fields = {
    ...definition.fields,
    ...(definition.holders && { forceDestroy: option(z.boolean()) }),
    profile: option(profileName),
  };
  const objectType = new ObjectType(definition, fields);
  return {
    ...definition,
    shape: "object",
    fields,
    claims: claims.bind(null, objectType),
    collisions: collisions.bind(null, objectType),
    plan: plan.bind(null, objectType),
    observe: observe.bind(null, objectType),
    create: create.bind(null, objectType),
    update: update.bind(null, objectType),
    remove: remove.bind(null, objectType),
    retained: retained.bind(null, objectType),
    inventory: (api) => objectType.list(api),
  };
}
