import { mismatches } from "../changes";
import type { Context, State } from "../description";
import { HalfMadeError, messageOf, RbacError } from "../errors";
import { keepingSpelling, loadAll, pick, sameValue, type Values } from "../fields";
import { hiddenOf, listedIn, outputsOf, stateOf } from "../state";
import { verifyAdoption } from "./adoption";
import type { RunResource } from "./run";

/** A failure after which the engine must store `properties` for the resource. */
export class PartialError extends RbacError {
  readonly reasons: string[];

  constructor(
    message: string,
    readonly id: string,
    readonly properties: Values,
  ) {
    super(message);
    this.reasons = [message];
  }
}

/** `state`, with what the vendor now holds in place of what it recorded. */
export async function observed(
  { description }: RunResource,
  context: Context,
  id: string,
  state: State,
  fresh: boolean,
): Promise<State | undefined> {
  const { fields } = description;
  const found = await description.observe(context, id, state, fresh);
  const options = pick(fields, state.spec, ({ kind }) => kind === "option");
  return found && { listed: state.listed, spec: { ...keepingSpelling(fields, found.spec, state.spec), ...options } };
}

export async function create(resource: RunResource, inputs: Values): Promise<{ id: string; outs: Values }> {
  const { description, hidden, run } = resource;
  const { context, tenant } = await resource.open("write");
  const state = stateOf(description, inputs);
  const outputs = (held: State) => outputsOf(description, hidden, held, tenant);
  if (hidden.__import !== undefined) {
    await verifyAdoption(description, context, hidden.__import, state.spec, []);
    return { id: hidden.__import, outs: outputs(state) };
  }
  try {
    return { id: await description.create(context, state.spec), outs: outputs(state) };
  } catch (error) {
    if (!(error instanceof HalfMadeError)) throw error;
    const held = await observed(resource, context, error.id, state, true).catch(() => undefined);
    throw new PartialError(run.session.clean(error.message), error.id, outputs(held ?? state));
  }
}

export async function update(resource: RunResource, id: string, olds: Values, news: Values): Promise<{ outs: Values }> {
  const { description, hidden, run } = resource;
  const { fields } = description;
  const { context, tenant } = await resource.open("write", hiddenOf(olds).__tenant);
  const [state, spec] = [stateOf(description, olds), loadAll(fields, news)];
  const outputs = (held: State) => outputsOf(description, hidden, held, tenant);
  try {
    await description.update(context, id, spec, state);
    return { outs: outputs({ spec }) };
  } catch (error) {
    const listed = state.listed && [...new Set([...state.listed, ...(listedIn(description, spec) ?? [])])].sort();
    const both = { ...pick(fields, spec, ({ kind }) => kind !== "option"), ...state.spec };
    const held = await observed(resource, context, id, { spec: both, listed }, true).catch(() => undefined);
    if (!held) throw error;
    // A newly declared field that the write never reached is still not ours to clear.
    held.spec = pick(
      fields,
      held.spec,
      (field, name) => name in state.spec || sameValue(field, held.spec[name], spec[name]),
    );
    if (mismatches(fields, held.spec, state.spec).length === 0) throw error;
    throw new PartialError(run.session.clean(messageOf(error)), id, outputs(held));
  }
}

export async function remove(resource: RunResource, id: string, props: Values): Promise<void> {
  await resource.run.ledger.refuseIfProgramFailed();
  const { context } = await resource.open("delete", resource.hidden.__tenant);
  await resource.description.remove(context, id, stateOf(resource.description, props));
}
