import { changesBetween, type Fact, without } from "../changes";
import type { Context, Description, Plan } from "../description";
import type { Values } from "../fields";
import { lines } from "../wording";

export interface Shown {
  /** The inputs that the engine compares; `old` is absent for a create. */
  old?: Values;
  spec: Values;
  open: string[];
}

/** Promise 1: warns of whatever a write will do that the engine's diff does not show. */
export function review(
  { fields, vendor }: Description,
  context: Context,
  plan: Plan,
  { old, spec, open }: Shown,
): void {
  const real = changesBetween(fields, plan.before, plan.after);
  const shown = changesBetween(fields, old ?? {}, spec);
  const list = (sign: string, facts: Fact[]) => lines(facts.map(({ text }) => `${sign} ${text}`));

  const removed = without(real.removed, shown.removed);
  const proviso = open.length > 0 ? ", unless it is among the values that are not known yet" : "";
  if (removed.length > 0)
    context.warn(
      `this also removes what ${vendor.title} holds and the diff cannot show${proviso}:${list("-", removed)}`,
    );

  const added = old ? without(real.added, shown.added) : [];
  if (added.length > 0) context.warn(`this also restores what was changed outside Pulumi:${list("+", added)}`);
}
