import { changesBetween } from "../../changes";
import type { Context, Observed, State } from "../../description";
import { pick, type Values } from "../../fields";
import { inPlay, type Kind } from "./kind";

export async function observe(
  kind: Kind,
  context: Context,
  id: string,
  state?: State,
  fresh = false,
): Promise<Observed | undefined> {
  const found = await kind.read(context, id, fresh, state && inPlay({}, state));
  if (!found || !state) return found;
  const spec = (await kind.definition.asDeclared?.(context, found.spec, state.spec)) ?? found.spec;
  // In a declared field, what a failed write gave now shows as drift.
  const undeclared = pick(kind.fields, state.unconfirmed ?? {}, (_, name) => !(name in state.spec));
  const unconfirmed = kind.grants(undeclared, "in", spec);
  return {
    ...found,
    spec: pick(kind.fields, spec, (_, name) => name in state.spec),
    unconfirmed: Object.keys(unconfirmed).length > 0 ? unconfirmed : undefined,
  };
}

export function retained(kind: Kind, id: string, state: State, spec?: Values) {
  const holder = kind.title({ id, spec: state.spec });
  // The grants of a role that is not deleted go without saying.
  if (!spec && !kind.definition.isAccount) return [];
  const { removed } = changesBetween(kind.fields, state.spec, spec ?? {});
  return removed.flatMap(({ grant, text }) => (grant ? { holder, access: text } : []));
}
