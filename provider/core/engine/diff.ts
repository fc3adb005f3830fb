import type * as pulumi from "@pulumi/pulumi";
import { parseArguments } from "../arguments";
import { idKey, importKey } from "../claims/claim";
import { RbacError } from "../errors";
import { pick, type Values } from "../fields";
import { canonical } from "../grants";
import { hiddenOf, stateOf } from "../state";
import { quote } from "../wording";
import { review } from "./review";
import type { RunResource } from "./run";

/** Keeps the object from a deletion under an old name, and from being managed twice. */
async function claimId(resource: RunResource, id: string): Promise<void> {
  const { run, description, label } = resource;
  const asker = resource.asker("plan");
  const rival = await run.ledger
    .claimsFor(asker)
    .keeper([importKey(description.name, id), idKey(description.name, id)]);
  if (rival)
    throw new RbacError(`${label} and ${rival} both declare ${description.noun} ${id}. Keep it in one of them.`);
  run.ledger.recordId(asker, idKey(description.name, id));
}

/** Only this call knows the id before a write, so this is where a change is held against the live object. */
export async function diff(
  resource: RunResource,
  id: string,
  olds: Values,
  news: Values,
): Promise<pulumi.dynamic.DiffResult> {
  const { run, description, hidden } = resource;
  const { fields, idField, nameField, vendor, noun } = description;
  const tenant = hiddenOf(olds).__tenant;
  const compared = (props: Values) => canonical([pick(fields, props, () => true), props.__listed]);
  const changes = compared(olds) !== compared(news);
  if (!run.checked.has(resource.key)) return { changes };

  if (hidden.__import !== undefined && hidden.__import !== id) {
    throw new RbacError(
      `This resource manages ${noun} ${id}, but its import option says ${quote(hidden.__import)}.\nRemove the option, or declare another resource for that ${noun}.`,
    );
  }
  const replacedBy = idField && olds[idField] !== news[idField] ? idField : undefined;
  // With --replace, the engine checks without the old inputs.
  if (description.shape === "object" && !replacedBy && run.checked.get(resource.key)) await claimId(resource, id);
  const { known, open } = parseArguments(fields, news);
  const connection = open.includes("profile") ? undefined : resource.optionalConnection();
  if (connection) run.tenants.expect(vendor, connection, tenant);
  if (!changes) return { changes };

  if (replacedBy) {
    // Names are unique, so a successor of the same name cannot be made while the old object stands.
    const deleteBeforeReplace = nameField !== undefined && olds[nameField] === news[nameField];
    if (deleteBeforeReplace) run.vacating.set(resource.key, id);
    return { changes, replaces: [replacedBy], deleteBeforeReplace };
  }
  if (connection) {
    const { context } = await resource.open("plan", tenant);
    const plan = await description.plan(context, known, open, id, stateOf(description, olds));
    review(description, context, plan, { old: run.checked.get(resource.key) ?? {}, spec: known, open });
  }
  return { changes };
}
