// Finds the mistakes in a part's entries that only the vendor, or the rest of the program, can show.
import { messageOf, type Problem, RbacError } from "../../base/errors";
import type { Values } from "../../fields/field";
import type { Context, ListedEntry } from "../../resource/resource-type";
import type { Resolution } from "./definition";
import type { Part } from "./part";

const MAX_MISTAKES = 20;

export function mistakesIn(
  part: Part,
  resolutions: Map<string, Resolution>,
  refusals: unknown[] = [],
): string | undefined {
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
  const resolutions = await part.resolve(context, spec, { held: [], names, previous: [], step: "plan" });
  const reason = mistakesIn(part, resolutions);
  return reason ? [{ property: "", reason }] : [];
}

/** If an entry can be in only one object, two resources that list it would take it from each other in every run. */
export async function refuseOtherSpellings(part: Part, context: Context, roleId: string, entries: ListedEntry[]) {
  for (const { name, id = name, until } of part.definition.single ? entries : []) {
    const [key = ""] = part.claimKeys(roleId, [id]);
    const membership = { roleId, timed: until !== undefined };
    const conflictingResource =
      id !== name && (await context.claims.conflictingResource({ key, what: name, membership }));
    if (!conflictingResource) continue;
    throw new RbacError(
      `${conflictingResource} declares ${id}, which is ${name} and can hold only one ${part.definition.noun}. Keep it in one of them.`,
    );
  }
}

/** A resource that is declared after an `await`, or inside an `apply`, can claim an entry too late to keep it. */
export function warnOfLateClaims(part: Part, context: Context, id: string, entries: ListedEntry[]): boolean {
  const late = entries.flatMap(({ name, id: entryId = name }) => {
    const releasedBy = part
      .claimKeys(id, [name, entryId])
      .map((key) => context.claims.releasedBy(key))
      .find(Boolean);
    return releasedBy ? { name, releasedBy } : [];
  });
  for (const { name, releasedBy } of late) {
    context.warn(
      `there may be a gap in access for ${name}: ${releasedBy} can remove it before this resource is declared. Declare the two together.`,
    );
  }
  return late.length > 0;
}
