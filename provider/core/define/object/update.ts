import { mismatches } from "../../changes";
import { type Context, type Found, PartialWriteError, type Plan, type State } from "../../description";
import { isRefusal, PostponedError, RbacError } from "../../errors";
import { keepingSpelling, loadAll, pick, sameValue, storeAll, type Values } from "../../fields";
import { type GrantTree, mergeGrants } from "../../grants";
import { lines, quote } from "../../wording";
import { goneError, writeAndReadBack } from "../writing";
import { inPlay, type Kind } from "./kind";
import { observe } from "./observe";

/** The declared fields, an empty value for each that was declared and no longer is, and none of a failed write's grants. */
async function wantedOf(kind: Kind, context: Context, held: Found, spec: Values, state?: State): Promise<Values> {
  const { definition, fields } = kind;
  const { spec: previous = {}, unconfirmed = {} } = state ?? {};
  const cleared = Object.fromEntries(inPlay({}, state).map((name) => [name, fields[name]?.empty]));
  const undeclared = pick(fields, held.spec, (_, name) => name in unconfirmed && !(name in previous));
  const all = { ...cleared, ...kind.grants(undeclared, "not in", unconfirmed), ...spec };
  const wanted = pick(fields, all, (field) => field.kind !== "option");
  return (await definition.adjust?.(context, held.id, wanted, held.spec, previous)) ?? wanted;
}

function unmet({ fields }: Kind, held: Found, wanted: Values): string[] {
  const compared = pick(fields, held.spec, (_, name) => name in wanted);
  return mismatches(fields, compared, wanted);
}

async function refuseTakenName(kind: Kind, context: Context, held: Found, spec: Values): Promise<void> {
  const { vendor, noun, nameField = "" } = kind.definition;
  const name = kind.nameOf(spec);
  if (name === undefined || name === kind.nameOf(held.spec)) return;
  const other = await kind.existing(context, { [nameField]: name }, false);
  if (other === undefined || other === held.id) return;
  throw new RbacError(
    `${vendor.title} already has ${noun} ${quote(name)} (id ${other}).\n` +
      `Choose another ${nameField}, or rename that ${noun} in an earlier \`up\`.`,
  );
}

/** A leaver's account is often deleted before the program is edited, and that must not end the run. */
async function isDeletedAccount(kind: Kind, context: Context, id: string, fresh: boolean): Promise<boolean> {
  const { isAccount, noun, vendor } = kind.definition;
  if (!isAccount || (await kind.read(context, id, fresh))) return false;
  context.warn(
    `this ${noun} is gone from ${vendor.title}. Take the resource out, or \`pulumi up --refresh\` will make them anew.`,
  );
  return true;
}

export async function plan(
  kind: Kind,
  context: Context,
  spec: Values,
  open: string[],
  knownId?: string,
  state?: State,
): Promise<Plan> {
  const { definition, fields } = kind;
  const id = knownId ?? (await definition.adopt?.(context.api));
  const complete = !open.some((name) => fields[name]?.required);
  const settled = (values: Values) => pick(fields, values, (_, name) => !open.includes(name));
  if (id === undefined) {
    if (complete) await definition.rehearse?.(context, settled(spec));
    return { before: {}, after: spec };
  }
  if (await isDeletedAccount(kind, context, id, false)) return { before: {}, after: {} };
  const held = await kind.changeable(context, id, false, [...inPlay(spec, state), ...open]);
  const managed =
    knownId !== undefined && state
      ? { spec: settled(state.spec), unconfirmed: settled(state.unconfirmed ?? {}) }
      : undefined;
  const wanted = await wantedOf(kind, context, held, settled(spec), managed);
  await refuseTakenName(kind, context, held, wanted);
  if (complete && unmet(kind, held, wanted).length > 0) await definition.rehearse?.(context, wanted, held);
  const touched = (values: Values) =>
    pick(fields, values, (field, name) => (open.includes(name) ? field.kind === "grants" : name in wanted));
  return { before: touched(held.spec), after: touched({ ...spec, ...wanted }) };
}

/** Makes the vendor hold `spec`, starting from a fresh copy. */
export async function converge(kind: Kind, context: Context, first: Found, spec: Values, state?: State): Promise<void> {
  const { definition } = kind;
  // After a write that may have wiped them, undeclared fields are known only from the copy before it.
  let [intact, mayBeWiped] = [first, false];
  const left = await writeAndReadBack(context.patience, first, {
    read: () => kind.changeable(context, first.id, true, inPlay(spec, state)),
    async prepare(held, setback) {
      mayBeWiped ||= setback !== undefined && !(setback instanceof PostponedError);
      if (!mayBeWiped) intact = held;
      const wanted = await wantedOf(kind, context, held, spec, state);
      const expected = definition.writesWhole ? { ...intact.spec, ...wanted } : wanted;
      return {
        unmet: (seen) => unmet(kind, seen, expected),
        send: () => definition.update(context, held.id, expected, held.spec),
      };
    },
  });
  if (left.length === 0) return;
  throw new RbacError(
    `${definition.vendor.title} accepted the change to ${kind.title(first)} but does not hold what was sent:${lines(left)}\n` +
      "Put it right in the console or change the program, then run `pulumi up --refresh`.",
  );
}

/** What state must hold after a failed write. Whatever it may have given stays there until it is known to be gone. */
async function afterFailure(kind: Kind, context: Context, first: Found, spec: Values, state: State, error: unknown) {
  const { fields } = kind;
  const both = { ...pick(fields, spec, (field) => field.kind !== "option"), ...state.spec };
  const held = (await observe(kind, context, first.id, { spec: both }, true).catch(() => undefined))?.spec;
  // A newly declared field that the write never reached is still not ours to clear.
  const reached = pick(
    fields,
    held ?? {},
    (field, name) => name in state.spec || sameValue(field, held?.[name], spec[name]),
  );
  const stored = { ...state.spec, ...keepingSpelling(fields, reached, state.spec) };

  const sent = kind.grants(spec, "not in", first.spec);
  // Unless the vendor said no, a read that lacks a grant may only be lagging.
  const given = kind.grants(held && isRefusal(error) ? kind.grants(sent, "in", held) : sent, "not in", stored);
  const trees = [state.unconfirmed ?? {}, given].map((values) => storeAll(fields, values) as GrantTree);
  const unconfirmed = loadAll(fields, trees.reduce(mergeGrants));
  const after = { spec: stored, unconfirmed: Object.keys(unconfirmed).length > 0 ? unconfirmed : undefined };
  return error instanceof RbacError ? new PartialWriteError(error, first.id, after, held !== undefined) : error;
}

export async function update(kind: Kind, context: Context, id: string, spec: Values, state?: State): Promise<State> {
  const { shared, vendor, noun } = kind.definition;
  const held = await kind.read(context, id, !shared, inPlay(spec, state));
  if (!held) {
    const onlyTakes = Object.keys(kind.grants(spec, "not in", state?.spec ?? {})).length === 0;
    if (onlyTakes && (await isDeletedAccount(kind, context, id, false))) return { spec };
    throw goneError(vendor.title, noun, id);
  }
  kind.refuseBuiltIn(held);
  try {
    if (shared) await kind.definition.update(context, id, await wantedOf(kind, context, held, spec, state), held.spec);
    else await converge(kind, context, held, spec, state);
    return { spec };
  } catch (error) {
    throw await afterFailure(kind, context, held, spec, state ?? { spec: {} }, error);
  }
}
