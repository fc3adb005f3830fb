import type * as pulumi from "@pulumi/pulumi";
import { parseArguments } from "../arguments";
import { idKey } from "../claims/claim";
import { RbacError } from "../errors";
import { pick, type Values } from "../fields";
import { canonical } from "../grants";
import { hiddenOf, stateOf } from "../state";
import { quote } from "../wording";
import { review } from "./review";
import type { RunResource } from "./run";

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
  if (description.shape === "object") run.ledger.recordId(resource.asker("plan"), idKey(description.name, id));
  const { known, open } = parseArguments(fields, news);
  const connection = open.includes("profile") ? undefined : resource.optionalConnection();
  if (connection) run.tenants.expect(vendor, connection, tenant);
  if (!changes) return { changes };

  if (idField && olds[idField] !== news[idField]) {
    // Names are unique, so a successor of the same name cannot be made while the old object stands.
    const deleteBeforeReplace = nameField !== undefined && olds[nameField] === news[nameField];
    if (deleteBeforeReplace) run.vacating.set(resource.key, id);
    return { changes, replaces: [idField], deleteBeforeReplace };
  }
  if (connection) {
    const { context } = await resource.open("plan", tenant);
    const plan = await description.plan(context, known, open, id, stateOf(description, olds));
    if (plan) review(description, context, plan, { old: run.checked.get(resource.key) ?? {}, spec: known, open });
  }
  return { changes };
}
