import { indented } from "../base/messages";
import { changesBetween, type Fact, without } from "../fields/changes";
import type { Values } from "../fields/field";
import type { Context, PlannedWrite, ResourceType } from "../resource/resource-type";

export interface ShownChange {
  /** The inputs that the engine compares; `old` is absent for a create. */
  old?: Values;
  spec: Values;
  unknownFields: string[];
}

/** Warns of whatever a write will do that the engine's diff does not show. */
export function review(
  { fields, vendor }: ResourceType,
  context: Context,
  plan: PlannedWrite,
  { old, spec, unknownFields }: ShownChange,
): void {
  const real = changesBetween(fields, plan.before, plan.after);
  const shown = changesBetween(fields, old ?? {}, spec);
  const list = (sign: string, facts: Fact[]) => indented(facts.map(({ text }) => `${sign} ${text}`));

  const removed = without(real.removed, shown.removed);
  const proviso = unknownFields.length > 0 ? ", unless it is among the values that are not known yet" : "";
  if (removed.length > 0)
    context.warn(
      `this also removes what ${vendor.title} holds and the diff cannot show${proviso}:${list("-", removed)}`,
    );

  const added = old ? without(real.added, shown.added) : [];
  if (added.length > 0) context.warn(`this also restores what was changed outside Pulumi:${list("+", added)}`);
}
