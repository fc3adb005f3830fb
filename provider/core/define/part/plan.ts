import { messageOf, type Problem, RbacError } from "../../base/errors";
import { listing } from "../../base/messages";
import { changesBetween } from "../../fields/changes";
import type { Values } from "../../fields/field";
import type { Context, ListedEntry, PlannedWrite, State } from "../../resource/resource-type";
import { type Change, changeOf, claimKeysOf, identify, nameOf, recordFor, wantedEntries } from "./change";
import type { Entry, Failures, Resolution } from "./definition";
import { entriesByListedName, type Part } from "./part";

const MAX_MISTAKES = 20;

function mistakesIn(part: Part, resolutions: Map<string, Resolution>, refusals: unknown[] = []): string | undefined {
  const { entriesField } = part.definition;
  const errors = [...resolutions.values()].flatMap((found) => (found.kind === "mistake" ? [found.error] : []));
  const reasons = [...new Set([...errors, ...refusals].map(messageOf))];
  const shown = reasons.slice(0, MAX_MISTAKES).map((reason) => `${entriesField}: ${reason}`);
  if (reasons.length > MAX_MISTAKES) shown.push(`${entriesField} has more mistakes like these.`);
  return shown.join("\n") || undefined;
}

export async function unknownEntries(part: Part, context: Context, spec: Values, old?: Values): Promise<Problem[]> {
  const had = part.tree(old ?? {});
  const names = Object.keys(part.tree(spec)).filter((name) => !(name in had));
  const resolutions = await part.definition.resolver.resolve(context, { held: [], names, previous: [], step: "plan" });
  const reason = mistakesIn(part, resolutions);
  return reason ? [{ property: "", reason }] : [];
}

/** A new name that cannot be added is a mistake. One that was listed before must not stop the run. */
async function checkAdditions(
  part: Part,
  context: Context,
  id: string | undefined,
  { resolutions, missing }: Pick<Change, "resolutions" | "missing">,
  state?: State,
): Promise<void> {
  const refused: Failures = (await part.definition.checkAddition?.(context, id, missing)) ?? new Map<string, unknown>();
  const had = new Set(id === undefined ? [] : state?.listed?.map((listed) => listed.id ?? listed.name));
  const mistakes = mistakesIn(
    part,
    resolutions,
    [...refused].flatMap(([entryId, error]) => (had.has(entryId) ? [] : [error])),
  );
  if (mistakes) throw new RbacError(mistakes);
  for (const error of new Set(refused.values())) context.warn(`\`up\` will fail for a member: ${messageOf(error)}`);
  const troubled = [...resolutions].flatMap(([name, found]) => (found.kind === "trouble" ? { name, ...found } : []));
  if (troubled[0]) {
    const names = listing(troubled.map(({ name }) => name));
    context.warn(`\`up\` may fail for ${names}, once it has done the rest: ${messageOf(troubled[0].error)}`);
  }
}

/** Where an entry can be in only one object, two resources would take it from each other in every run. */
async function refuseOtherSpellings(part: Part, context: Context, roleId: string, entries: ListedEntry[]) {
  for (const { name, id = name, until } of part.definition.single ? entries : []) {
    const [key = ""] = part.claimKeys(roleId, [id]);
    const membership = { roleId, timed: until !== undefined };
    const rival = id !== name && (await context.claims.rival({ key, what: name, membership }));
    if (!rival) continue;
    throw new RbacError(
      `${rival} declares ${id}, which is ${name} and can hold only one ${part.definition.noun}. Keep it in one of them.`,
    );
  }
}

/** A resource that is declared after an `await`, or inside an `apply`, can claim an entry too late to keep it. */
function warnOfLateClaims(part: Part, context: Context, id: string, entries: ListedEntry[]): boolean {
  const late = entries.flatMap(({ name, id: entryId = name }) => {
    const releaser = part
      .claimKeys(id, [name, entryId])
      .map((key) => context.claims.releaser(key))
      .find(Boolean);
    return releaser ? { name, releaser } : [];
  });
  for (const { name, releaser } of late) {
    context.warn(
      `there may be a gap in access for ${name}: ${releaser} can remove it before this resource is declared. Declare the two together.`,
    );
  }
  return late.length > 0;
}

async function planForNewObject(part: Part, context: Context, spec: Values, state?: State): Promise<PlannedWrite> {
  const tree = part.tree(spec);
  const query = { held: [], names: Object.keys(tree), previous: state?.listed ?? [], step: "plan" as const };
  const resolutions = await part.definition.resolver.resolve(context, query);
  await checkAdditions(part, context, undefined, { resolutions, missing: wantedEntries(tree, resolutions) });
  return { before: {}, after: part.values(tree) };
}

/** A replacement keeps what its names stood for, and leaves the removals to the deletion of the old resource. */
export function inherited(part: Part, spec: Values, replaced: State | undefined): State | undefined {
  const tree = part.tree(spec);
  return replaced && { spec: {}, listed: replaced.listed?.filter(({ name }) => name in tree) };
}

export async function plan(
  part: Part,
  context: Context,
  spec: Values,
  unknownFields: string[],
  knownId?: string,
  given?: State,
): Promise<PlannedWrite> {
  const id = knownId ?? spec[part.definition.idField];
  const state = knownId === undefined ? inherited(part, spec, given) : given;
  if (typeof id !== "string") return planForNewObject(part, context, spec, state);

  const held = part.withoutImplied(await part.readExisting(context.api, id, false), spec, state?.spec);
  if (held.doubt) context.warn(held.doubt.message);
  const change = await changeOf(part, context, { id, held, spec, state, step: "plan" });
  const { tree, resolutions, previous, unwanted, drop } = change;
  await checkAdditions(part, context, id, change, state);
  const [refusal] =
    (unknownFields.length === 0 &&
      drop.length > 0 &&
      (await part.definition.checkRemoval?.(context, id, change, spec))) ||
    [];
  if (refusal) throw refusal[1];

  const records: ListedEntry[] = [...resolutions].flatMap(
    ([name, found]) => recordFor(name, found, previous.get(name)) ?? { name },
  );
  await refuseOtherSpellings(part, context, id, part.withEnds(records, spec));
  for (const { name, gone } of records) if (gone) context.warn(goneWarning(part, name));
  if (unknownFields.length === 0) identify(part, context, id, change);
  warnOfLateClaims(part, context, id, records);
  context.claims.release(
    unwanted.flatMap(({ keeper, mayBeKept, claimKeys }) => (keeper || mayBeKept ? [] : claimKeys)),
  );
  for (const reason of new Set([...change.heldBack.values()].map(messageOf)))
    context.warn(`\`up\` may fail: ${reason}`);
  for (const one of unwanted)
    if (one.keeper && !previous.get(nameOf(one))?.handedOver)
      context.warn(`${nameOf(one)} is not revoked here, because ${one.keeper} declares it.`);

  const listed = [...records, ...unwanted.flatMap((one) => one.listed)];
  const before = [...held.entries, ...drop.filter(({ unlisted }) => unlisted === "held")];
  const dropped = new Set(drop.map((entry) => entry.id));
  const kept = before.filter((entry) => !dropped.has(entry.id));
  const existing = Object.entries(tree).filter(([name]) => resolutions.get(name)?.kind !== "gone");
  return {
    before: part.values(entriesByListedName(before, listed, true)),
    after: part.values({ ...entriesByListedName(kept, listed, true), ...Object.fromEntries(existing) }),
  };
}

/** Sends a request only for an entry that was handed over to a resource which no longer claims it. */
export async function hasWorkLeft(part: Part, context: Context, id: string, state: State): Promise<boolean> {
  const { resolver } = part.definition;
  const all = (state.listed ?? []).map((listed) => ({ ...listed, id: listed.id ?? resolver.idOf(listed.name) }));
  const own = all.filter(({ handedOver }) => !handedOver);
  const ids = own.map((listed) => listed.id ?? listed.name);
  const byId = ids.map((name) => ({ name }));
  await refuseOtherSpellings(part, context, id, own);
  context.claims.identify(part.claimKeys(id, ids));
  if (warnOfLateClaims(part, context, id, byId)) return true;
  for (const { name } of own.filter(({ gone }) => gone)) {
    if (await resolver.isComingBack?.(context, name)) return true;
    context.warn(goneWarning(part, name));
  }
  for (const listed of all.filter(({ handedOver }) => handedOver)) {
    const known: Entry = { id: listed.id ?? listed.name, names: [listed.id ?? listed.name], grants: true };
    if (await context.claims.keeper(claimKeysOf(part, id, known, [listed]))) continue;
    const held = await part.read(context.api, id, false);
    const entry = held && (await resolver.locate(context, id, held, listed));
    if (entry && !(await context.claims.keeper(claimKeysOf(part, id, entry, [listed])))) return true;
  }
  return false;
}

export function goneWarning({ definition }: Part, name: string): string {
  return `${name} is gone from ${definition.vendor.title}, and can come off the list.`;
}

export function retained(part: Part, id: string, state: State, spec: Values = {}) {
  const { fields, noun, entriesField } = part.definition;
  const gone = new Set(state.listed?.flatMap(({ name, gone }) => (gone ? name : [])));
  const listed = new Set(state.listed?.map(({ name }) => name));
  const deleting = !(entriesField in spec);
  return changesBetween(fields, part.values(part.tree(state.spec)), part.values(part.tree(spec)))
    .removed.map(({ grant = [], text }) => ({ name: grant[0] ?? "", isMember: grant.length === 1, text }))
    .filter(({ name }) => !gone.has(name) && (!deleting || listed.has(name)))
    .map(({ name, isMember, text }) =>
      isMember ? { holder: name, access: `${noun} ${id}` } : { holder: `${noun} ${id}`, access: text },
    );
}
