// What an `up` would do, worked out by the resources' own rules from the steps of a preview. It only reads.
import { canonical } from "../base/json";
import { memoize } from "../base/memoize";
import { type ClaimRecord, idKey } from "../claims/claim";
import { parseArguments } from "../fields/arguments";
import { pick, type Values } from "../fields/field";
import { claimRecordOf } from "../resource/claims";
import { type Effect, NO_EFFECT, type State } from "../resource/resource-type";
import { metadataOf } from "../resource/state";
import type { Run } from "./run";

/** One call that the engine would make, or with `same` leave out. A replacement is a create and a delete. */
export interface Step {
  op: "same" | "create" | "update" | "delete";
  /** Its inputs, or for a deletion its outputs, without the values that cannot be told. */
  props: Values;
  id: string;
  state?: State;
  /** It, or the object that it is a part of, is yet to be made. */
  isUnmade: boolean;
  /** The claims that its constructor made, where the step does not show them. */
  claims?: ClaimRecord;
}

export interface Forecast {
  effect?: Effect;
  /** Why a read failed. */
  error?: unknown;
}

function knownIdsOf(steps: Step[]): (props: Values) => Map<string, string> {
  const byAccount = memoize(() => new Map<string, string>());
  const idsFor = (props: Values) => byAccount(canonical([props.__type, props.profile]));
  for (const { props, state } of steps)
    for (const { name, id, gone } of state?.listed ?? []) if (id && !gone) idsFor(props).set(name, id);
  return idsFor;
}

/** Tells the ledger what the program declares, as its constructors and the engine's checks would. */
function declare(run: Run, { op, props, id, claims }: Step): void {
  const resource = run.resource(props);
  const { type, metadata } = resource;
  run.ledger.recordCheck(claims ?? claimRecordOf(type, metadata, parseArguments(type.fields, props)));
  if (type.shape === "object" && op !== "create") run.ledger.recordId(resource.query("plan"), idKey(type.name, id));
}

export async function forecast(run: Run, steps: Step[]): Promise<Map<Step, Forecast>> {
  const knownIds = knownIdsOf(steps);
  for (const step of steps) if (step.op !== "delete") declare(run, step);
  const changing = new Set(steps.flatMap(({ op, props }) => (op === "same" ? [] : props.__type)));

  async function start({ op, props, id, state, isUnmade, claims }: Step): Promise<() => Promise<Effect>> {
    const resource = run.resource(props);
    const { type } = resource;
    if (op === "same") {
      if (state && !claims && changing.has(props.__type) && resource.optionalConnection())
        await type.hasWorkLeft?.(resource.context("plan"), id, state);
      return () => Promise.resolve(NO_EFFECT);
    }
    const context = { ...resource.context(op === "delete" ? "delete" : "plan"), warn: () => {} };
    const { known, unknownFields } = parseArguments(type.fields, props);
    // An object's field that is unknown as a whole must not be taken for one that is cleared.
    const isSettled = (_: unknown, name: string) => name in known || !unknownFields.includes(name);
    const before = state && op !== "delete" ? { ...state, spec: pick(type.fields, state.spec, isSettled) } : state;
    const isCreate = op === "create";
    const spec = op === "delete" ? undefined : known;
    const finish = await type.foresee(context, {
      id,
      spec,
      state: before,
      isCreate,
      isUnmade,
      knownIds: knownIds(props),
    });
    return isCreate && metadataOf(props).__import !== undefined ? () => Promise.resolve(NO_EFFECT) : finish;
  }

  const started = await Promise.allSettled(steps.map(start));
  const finished = started.map(async (result): Promise<Forecast> => {
    if (result.status === "rejected") return { error: result.reason };
    return result.value().then(
      (effect) => ({ effect }),
      (error: unknown) => ({ error }),
    );
  });
  const forecasts = await Promise.all(finished);
  return new Map(steps.map((step, at) => [step, forecasts[at] ?? {}]));
}
