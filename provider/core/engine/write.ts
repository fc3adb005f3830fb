import { mismatches } from "../changes";
import { type Context, PartialWriteError, type State } from "../description";
import { RbacError } from "../errors";
import { keepingSpelling, loadAll, pick, type Values } from "../fields";
import { canonical } from "../grants";
import { hiddenOf, listedNames, outputsOf, stateOf, withFormerSecrets } from "../state";
import { verifyAdoption } from "./adoption";
import { sayingWhoKeepsWhat } from "./retained";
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
): Promise<State | undefined> {
  const { fields } = description;
  const found = await description.observe(context, id, state);
  const options = pick(fields, state.spec, ({ kind }) => kind === "option");
  return found && { ...found, spec: { ...keepingSpelling(fields, found.spec, state.spec), ...options } };
}

/** Other resources wait for this write before they forget what they left to it. */
async function tracked<Result>({ run, key }: RunResource, write: () => Promise<Result>): Promise<Result> {
  const { progress } = run.ledger;
  progress.begin(key);
  try {
    const result = await write();
    progress.settle(key, true);
    return result;
  } catch (error) {
    progress.anyFailed = true;
    progress.settle(key, false);
    throw error;
  }
}

/** What was secret stays so for as long as state has anything of it. */
function withSecretsOf(olds: Values, { hidden }: RunResource) {
  const names = [...new Set([...(hidden.__secret ?? []), ...(hiddenOf(olds).__secret ?? [])])];
  return { ...hidden, __secret: names.length > 0 ? names : undefined };
}

export function create(resource: RunResource, inputs: Values): Promise<{ id: string; outs: Values }> {
  const { description, hidden, run, key } = resource;
  return tracked(resource, async () => {
    const { context, tenant } = await resource.open("write");
    const spec = loadAll(description.fields, inputs);
    const outputs = (state: State) => outputsOf(description, hidden, state, tenant);
    if (hidden.__import !== undefined) {
      const { listed } = await verifyAdoption(description, context, hidden.__import, spec, []);
      return { id: hidden.__import, outs: outputs({ spec, listed }) };
    }
    try {
      const { id, state } = await description.create(context, spec, run.replaced.get(key));
      return { id, outs: outputs(state) };
    } catch (error) {
      if (!(error instanceof PartialWriteError)) throw error;
      const { message } = sayingWhoKeepsWhat(description, error, error.id, error.state, spec);
      throw new PartialError(run.session.clean(message), error.id, outputs(error.state));
    }
  });
}

export function update(resource: RunResource, id: string, olds: Values, news: Values): Promise<{ outs: Values }> {
  const { description, hidden, run } = resource;
  const { fields } = description;
  const [state, spec] = [stateOf(description, olds), loadAll(fields, news)];
  const isSame = (other: State) =>
    mismatches(fields, other.spec, state.spec).length === 0 &&
    canonical([listedNames(description, other), other.unconfirmed, other.listed?.length]) ===
      canonical([listedNames(description, state), state.unconfirmed, state.listed?.length]);

  return tracked(resource, async () => {
    let tenant = "";
    try {
      const opened = await resource.open("write", hiddenOf(olds).__tenant);
      tenant = opened.tenant;
      const after = await description.update(opened.context, id, spec, state);
      const owner = after.listed?.some(({ handedOver }) => handedOver) ? withSecretsOf(olds, resource) : hidden;
      return { outs: outputsOf(description, owner, after, tenant) };
    } catch (error) {
      const told = sayingWhoKeepsWhat(description, error, id, state, spec);
      if (!(error instanceof PartialWriteError) || isSame(error.state)) throw told;
      const outputs = outputsOf(description, withSecretsOf(olds, resource), error.state, tenant);
      const former = hiddenOf(olds).__secret?.filter((name) => !hidden.__secret?.includes(name)) ?? [];
      throw new PartialError(run.session.clean(told.message), id, withFormerSecrets(outputs, former));
    }
  });
}

export async function remove(resource: RunResource, id: string, props: Values): Promise<void> {
  const { description, hidden, run } = resource;
  const state = stateOf(description, props);
  try {
    await run.ledger.refuseIfProgramFailed();
    const { context } = await resource.open("delete", hidden.__tenant);
    await description.remove(context, id, state);
  } catch (error) {
    throw sayingWhoKeepsWhat(description, error, id, state);
  }
}
