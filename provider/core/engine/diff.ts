import type * as pulumi from "@pulumi/pulumi";
import { parseArguments } from "../arguments";
import { idKey, importKey } from "../claims/claim";
import { RbacError } from "../errors";
import { loadAll, pick, type Values } from "../fields";
import { canonical } from "../grants";
import { hiddenOf, inputsOf, listedIn, listedNames, stateOf } from "../state";
import { quote } from "../wording";
import { canShowKeysAlone } from "./display";
import { sayingWhoKeepsWhat } from "./retained";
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

/** With `changes` left out, the engine compares the inputs itself and prints only the keys that differ. */
function changed(olds: Values, oldInputs: Values, news: Values): pulumi.dynamic.DiffResult {
  return !hiddenOf(olds).__secret && canShowKeysAlone(oldInputs, news) ? {} : { changes: true };
}

/** Only this call knows the id before a write, so this is where a change is held against the live object. */
export async function diff(
  resource: RunResource,
  id: string,
  olds: Values,
  news: Values,
): Promise<pulumi.dynamic.DiffResult> {
  const { run, description, hidden, key } = resource;
  const { fields, idField, nameField, vendor, noun } = description;
  const [tenant, state] = [hiddenOf(olds).__tenant, stateOf(description, olds)];
  const differs = canonical(pick(fields, olds, () => true)) !== canonical(pick(fields, news, () => true));
  // A refresh compares what it has read with the old inputs.
  if (!run.checked.has(key)) {
    const read = { ...inputsOf(description, hiddenOf(olds), state), __provider: olds.__provider };
    return differs ? changed(olds, read, news) : { changes: false };
  }

  if (hidden.__import !== undefined && hidden.__import !== id) {
    throw new RbacError(
      `This resource manages ${noun} ${id}, but its import option says ${quote(hidden.__import)}.\nRemove the option, or declare another resource for that ${noun}.`,
    );
  }
  const oldInputs = run.checked.get(key);
  const replacedBy = idField && olds[idField] !== news[idField] ? idField : undefined;
  // With --replace, the engine checks without the old inputs.
  if (description.shape === "object" && !replacedBy && oldInputs) await claimId(resource, id);
  const { known, open } = parseArguments(fields, news);
  const connection = open.includes("profile") ? undefined : resource.optionalConnection();
  if (connection) run.tenants.expect(vendor, connection, tenant);

  if (replacedBy) {
    // Names are unique, so a successor of the same name cannot be made while the old object stands.
    const deleteBeforeReplace = nameField !== undefined && olds[nameField] === news[nameField];
    if (deleteBeforeReplace) run.vacating.set(key, id);
    run.replaced.set(key, state);
    return { changes: true, replaces: [replacedBy], deleteBeforeReplace };
  }
  try {
    const changes =
      differs ||
      state.unconfirmed !== undefined ||
      canonical(listedNames(description, state)) !== canonical(listedIn(description, known) ?? []) ||
      (connection && (await description.hasWorkLeft?.(resource.context("plan"), id, state)));
    if (!changes) {
      run.ledger.progress.settle(key, true);
      return { changes: false };
    }
    if (connection) {
      const { context } = await resource.open("plan", tenant);
      const plan = await description.plan(context, known, open, id, state);
      review(description, context, plan, { old: loadAll(fields, oldInputs ?? {}), spec: known, open });
    }
  } catch (error) {
    throw open.length > 0 ? error : sayingWhoKeepsWhat(description, error, id, state, known);
  }
  return changed(olds, oldInputs ?? {}, news);
}
