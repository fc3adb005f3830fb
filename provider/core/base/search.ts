import { invisibleFault, nearMissOf } from "./addresses";
import { type Problem, RbacError } from "./errors";
import { didYouMean, listing, quote } from "./messages";

/** The only match, if there is any. A name that has stopped meaning one thing is an error, never a guess. */
export function onlyOne<T extends { id: string }>(
  { title }: { title: string },
  /** Such as `role with the name "Analyst"`. */
  what: string,
  matches: T[],
  advice = "Rename or delete all but one of them in the console, or import the one that you mean by its id.",
): T | undefined {
  if (matches.length <= 1) return matches[0];
  throw new RbacError(`${title} has more than one ${what}: ${listing(matches.map(({ id }) => id))}. ${advice}`);
}

/** The id of the only one of these that has the name. */
export function idByName(
  vendor: { title: string },
  noun: string,
  all: { id: string; name: string }[],
  name: string | undefined,
): string | undefined {
  const matches = all.filter((one) => one.name === name);
  return onlyOne(vendor, `${noun} with the name ${quote(name ?? "")}`, matches)?.id;
}

/** The one item that matches the one argument given. An email matches in any letter case. */
export async function findOne<T extends { id: string }>(
  { title }: { title: string },
  noun: string,
  [given, ...more]: { key: string; wanted: string }[],
  list: (fresh: boolean) => Promise<T[]>,
): Promise<T> {
  if (!given || more.length > 0)
    throw new RbacError(`Give the ${noun}'s id or its ${noun === "user" ? "email" : "name"}, but not both.`);
  const { key, wanted } = given;
  const invisible = key === "email" && invisibleFault(wanted);
  if (invisible) throw new RbacError(`email ${invisible}.`);
  const read = (item: T) => item[key as keyof T] as string | null | undefined;
  const fold = (text: string | null | undefined) => (key === "email" ? text?.toLowerCase() : text);
  const matching = (items: T[]) => items.filter((item) => fold(read(item)) === fold(wanted));

  let items = await list(false);
  // It may have been made since the list was read.
  if (matching(items).length === 0) items = await list(true);
  const what = `${noun} with the ${key} ${quote(wanted)}`;
  const match = onlyOne({ title }, what, matching(items), "Use one of these ids.");
  if (match === undefined) {
    const known = items.flatMap((item) => read(item) ?? []);
    const candidates = noun === "user" ? nearMissOf(wanted, known) : known;
    const advice = didYouMean(wanted, candidates, "Check the spelling and the profile.");
    throw new RbacError(`${title} has no ${what}. ${advice}`);
  }
  return match;
}

export interface Catalogue {
  property: string;
  /** Such as `an mParticle task`. */
  what: string;
  /** Where to find the valid ones, for when none is close. */
  advice: string;
  /** `undefined` skips the check. */
  list(): Promise<string[] | undefined>;
}

/**
 * A problem for each entry that the vendor's catalogue lacks. Entries that were there before are not checked,
 * so that one which the vendor has retired blocks no other change.
 */
export async function notInCatalogue(
  catalogue: Catalogue,
  entries: string[] = [],
  before: string[] = [],
): Promise<Problem[]> {
  const { property, what, advice } = catalogue;
  const added = entries.filter((entry) => !before.includes(entry));
  const valid = added.length > 0 && (await catalogue.list());
  if (!valid) return [];
  return added
    .filter((entry) => !valid.includes(entry))
    .map((entry) => ({
      property,
      reason: `${property}: ${quote(entry)} is not ${what}. ${didYouMean(entry, valid, advice)}`,
      discreetReason: `${property}: one of the secret entries is not ${what}. ${advice}`,
    }));
}
