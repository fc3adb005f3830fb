import { z } from "zod";
import type { Description } from "../../description";
import { type Fields, option, type Values } from "../../fields";
import { canonical } from "../../grants";
import { profileName } from "../../settings";
import type { Entry, PartDefinition } from "./definition";
import { PartSteps } from "./steps";

export { type Entry, partKeys } from "./definition";

function isEmpty(grants: unknown): boolean {
  return canonical(grants) === "{}";
}

export function definePart<Api, F extends Fields, E extends Entry>(given: PartDefinition<Api, F, E>): Description {
  const general = given as unknown as PartDefinition<unknown, Fields, Entry, Values>;
  const definition: typeof general = {
    ...general,
    fields: { ...general.fields, exclusive: option(z.boolean()), profile: option(profileName) },
    read: async (api, id, fresh) => (await general.read(api, id, fresh))?.filter(({ grants }) => !isEmpty(grants)),
  };
  const steps = new PartSteps(definition);
  return {
    ...definition,
    shape: "part",
    claims: steps.claims.bind(steps),
    plan: steps.plan.bind(steps),
    observe: steps.observe.bind(steps),
    create: steps.create.bind(steps),
    update: steps.update.bind(steps),
    remove: steps.remove.bind(steps),
    inventory: steps.inventory.bind(steps),
  };
}
