import { factsOf } from "../../fields/changes";
import { grantSet, type GrantTree, hasGrant } from "../../fields/grants";
import { type Context, type Effect, NO_EFFECT, type WriteQuery } from "../../resource/resource-type";
import { goneError } from "../writing";
import { type Change, changeOf, type ChangeQuery, identify, nameOf, resolve } from "./change";
import type { Entry, Failures } from "./definition";
import { holdingsOf, type Part } from "./part";
import { inherited } from "./plan";
import { emptying } from "./write";

const keysOf = (entry: Entry | undefined) => Object.keys(entry?.grants ?? {});

/** For entries that are sets of grants. */
function grantsChanged(part: Part, { held, state }: ChangeQuery, change: Change): Pick<Effect, "gained" | "lost"> {
  const [gained, lost]: [GrantTree, GrantTree] = [{}, {}];
  const declared = part.tree(state?.spec ?? {});
  for (const entry of [...change.wanted, ...change.drop.map((one) => ({ ...one, grants: {} }))]) {
    const before = held.byId.get(entry.id);
    const [had, has] = [new Set(keysOf(before)), new Set(keysOf(entry))];
    const isImplied = (key: string) =>
      !entry.names.some((name) => hasGrant(declared, [name, key])) &&
      part.definition.implied?.({ ...entry, grants: grantSet([...has, key]) }).includes(key);
    const name = before?.names[0] ?? entry.names.find((one) => one in change.tree) ?? entry.id;
    gained[name] = grantSet([...has].filter((key) => !had.has(key)));
    lost[name] = grantSet([...had].filter((key) => !has.has(key) && !isImplied(key)));
  }
  const facts = (tree: GrantTree) => factsOf(part.definition.fields, part.values(tree));
  return { gained: facts(gained), lost: facts(lost) };
}

async function effectOf(part: Part, context: Context, query: ChangeQuery, change: Change): Promise<Effect> {
  const { definition } = part;
  const { id, spec, held } = query;
  const { resolutions, missing, drop, unwanted } = change;
  const refused: Failures = new Map([
    ...change.heldBack,
    ...((drop.length > 0 && (await definition.checkRemoval?.(context, id, change, spec))) || []),
  ]);
  const unresolved = [...resolutions.values()].flatMap((found) => ("error" in found ? [found.error] : []));
  const refusals = [
    ...unresolved,
    ...change.untraced.values(),
    ...refused.values(),
    ...(held.doubt ? [held.doubt] : []),
  ];
  if ([...change.wanted, ...drop].some(({ grants }) => grants !== true))
    return { ...NO_EFFECT, ...grantsChanged(part, query, change), refusals };

  // Someone whom this run is going to make has no id yet.
  const awaited = [...resolutions].flatMap(([name, { kind }]) => (kind === "awaited" ? [name] : []));
  return {
    ...NO_EFFECT,
    given: [...missing, ...awaited.map((name): Effect["given"][0] => ({ id: name, names: [name] }))],
    taken: unwanted
      .filter(({ entry, keeper }) => !keeper && !refused.has(entry.id))
      .map((one) => ({ id: one.entry.id, names: [nameOf(one)], successor: definition.successor?.(one.entry, spec) })),
    refusals,
  };
}

export async function foresee(part: Part, context: Context, write: WriteQuery): Promise<() => Promise<Effect>> {
  const { id, spec, state, isCreate, isUnmade, knownIds } = write;
  const { vendor, noun } = part.definition;
  const held = isUnmade ? holdingsOf([]) : await part.read(context.api, id, false);
  if (!held) return () => Promise.resolve({ ...NO_EFFECT, refusals: spec ? [goneError(vendor.title, noun, id)] : [] });

  const request = spec
    ? { spec, state: isCreate ? inherited(part, spec, state) : state }
    : emptying(part, state ?? { spec: {} });
  const query: ChangeQuery = { id, held, ...request, step: "plan", knownIds };
  const resolved = await resolve(part, context, query);
  identify(part, context, id, resolved);
  return async () => effectOf(part, context, query, await changeOf(part, context, query, resolved));
}
