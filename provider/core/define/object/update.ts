import { mismatches } from "../../changes";
import type { Context, Found, Plan, State } from "../../description";
import { PostponedError, RbacError } from "../../errors";
import { pick, type Values } from "../../fields";
import { lines, quote } from "../../wording";
import { writeAndReadBack } from "../writing";
import { inPlay, type Kind } from "./kind";

/** The declared fields, and an empty value for each that was declared and no longer is. */
async function wantedOf(
  { definition, fields }: Kind,
  context: Context,
  held: Found,
  spec: Values,
  state?: State,
): Promise<Values> {
  const cleared = Object.fromEntries(Object.keys(state?.spec ?? {}).map((name) => [name, fields[name]?.empty]));
  const wanted = pick(fields, { ...cleared, ...spec }, ({ kind }) => kind !== "option");
  return (await definition.adjust?.(context, held.id, wanted, held.spec, spec)) ?? wanted;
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
  const held = await kind.changeable(context, id, false, [...inPlay(spec, state), ...open]);
  await refuseTakenName(kind, context, held, spec);
  const wanted = await wantedOf(kind, context, held, settled(spec), state && { spec: settled(state.spec) });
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

export async function update(kind: Kind, context: Context, id: string, spec: Values, state?: State): Promise<void> {
  const { definition } = kind;
  const held = await kind.changeable(context, id, !definition.shared, inPlay(spec, state));
  if (!definition.shared) return converge(kind, context, held, spec, state);
  await definition.update(context, id, await wantedOf(kind, context, held, spec, state), held.spec);
}
