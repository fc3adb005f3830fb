import { z } from "zod";
import type { Description } from "../../description";
import { type Fields, option, type Values } from "../../fields";
import { profileName } from "../../settings";
import type { PartDefinition } from "./definition";
import { inventory, observe } from "./observe";
import { Part } from "./part";
import { hasWorkLeft, plan, retained, unknownEntries } from "./plan";
import { create, remove, write } from "./write";

export { type Entry, failing, type Failures, fixedNames, partKeys } from "./definition";

export function definePart<Api, F extends Fields>(given: PartDefinition<Api, F>): Description {
  const general = given as unknown as PartDefinition<unknown, Fields, Values>;
  const fields = { ...general.fields, exclusive: option(z.boolean()), profile: option(profileName) };
  const part = new Part({ ...general, fields });
  return {
    ...part.definition,
    shape: "part",
    claims: (spec) => part.claims(spec),
    unknownEntries: unknownEntries.bind(null, part),
    plan: plan.bind(null, part),
    hasWorkLeft: hasWorkLeft.bind(null, part),
    observe: observe.bind(null, part),
    create: create.bind(null, part),
    update: write.bind(null, part),
    remove: remove.bind(null, part),
    retained: retained.bind(null, part),
    inventory: inventory.bind(null, part),
  };
}
