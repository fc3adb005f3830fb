import { z } from "zod";
import { didYouMean, field, idSchema, isRecord, listing, mapValues, quote } from "../core";
import type { PermissionEntry } from "./permission-grants";
import { camelCase, CUSTOM, entriesOf, keysOf, LIST_FIELDS, operationsOf, ruleOf, typeOf } from "./permission-grants";
import { type PermissionRule, permissionTypes } from "./permission-types";

const idList = z
  .array(
    idSchema
      .refine((id) => !id.includes(","), "must not contain a comma. Give each id as a separate element")
      .transform((id) => id.trim()),
  )
  .min(1, "must not be empty. Leave the entry out to grant nothing");

/** Such as `Journeys` for `Journey`. One of the two applies to the whole account, and the other to one target. */
function singularOrPluralOf(type: string): string | undefined {
  return [`${type}s`, type.replace(/s$/, "")].find((other) => other !== type && ruleOf(other));
}

function mistakesIn(type: string, rule: PermissionRule, { operation, ...targets }: PermissionEntry): string[] {
  const operations = operationsOf(rule);
  const other = singularOrPluralOf(type);
  if (!operations.includes(operation)) {
    const advice = didYouMean(operation, operations, `Use one of ${listing(operations)}.`);
    return [`has the operation ${quote(operation)}, which ${type} does not have. ${advice}`];
  }
  const found = Object.keys(targets).flatMap((field) => {
    if (field === rule.target && !rule.bare?.includes(operation)) return [];
    if (rule.target && field !== rule.target) return `takes no ${field}. The target of ${type} is ${rule.target}`;
    return `takes no ${field}: ${type} ${operation} applies to the whole account. Remove it${other && !rule.target ? `, or use ${other} for one target` : ""}`;
  });
  if (found.length > 0 || !rule.on?.includes(operation) || String(rule.target) in targets) return found;
  return [`needs ${rule.target} for ${operation}${other ? `. For the whole account, use ${other}` : ""}`];
}

/** Refuses a field that would be read back in another form, because it would always show as drift. */
function mistakesInCustom(type: string, entry: PermissionEntry): string[] {
  const rule = ruleOf(type);
  return Object.keys(entry).flatMap((field) => {
    if (field !== camelCase(field)) return `takes no ${field}. Write ${camelCase(field)}`;
    if (!rule || field === "operation" || field === rule.target) return [];
    return `takes no ${field}. ${rule.target ? `The target of ${type} is ${rule.target}` : `${type} has no target`}`;
  });
}

/** Whether users could write these entries without `custom:`. */
export function isExpressible(type: string, entries: PermissionEntry[]): boolean {
  const rule = ruleOf(type);
  return rule !== undefined && entries.every((entry) => mistakesIn(type, rule, entry).length === 0);
}

const entrySchema = z
  .object({ operation: field.nonEmpty, ...Object.fromEntries(LIST_FIELDS.map((field) => [field, idList.optional()])) })
  .catchall(idSchema) as unknown as z.ZodType<PermissionEntry>;

const schema = z.record(z.string(), z.array(entrySchema)).superRefine(
  (permissions, context) => {
    const add = (path: (string | number)[], message: string) => context.addIssue({ code: "custom", path, message });
    for (const [key, entries] of Object.entries(permissions)) {
      const rule = ruleOf(key);
      const custom = key.startsWith(CUSTOM);
      for (const [at, entry] of Array.isArray(entries) ? entries.entries() : []) {
        if (!isRecord(entry) || typeof entry.operation !== "string") continue;
        const found = rule ? mistakesIn(key, rule, entry) : custom ? mistakesInCustom(typeOf(key), entry) : [];
        for (const mistake of found) add([key, at], mistake);
      }
      if (custom) {
        if (!/^\w+$/.test(typeOf(key))) add([key], "must name a type after custom:");
        if (Object.hasOwn(permissions, typeOf(key))) add([key], `repeats ${typeOf(key)}. Keep one of them`);
      } else if (!rule) {
        const advice = didYouMean(
          key,
          Object.keys(permissionTypes),
          "The manual's page on Treasure Data lists the types.",
        );
        add([key], `is not a permission type. ${advice} If the vendor has added it, write ${quote(CUSTOM + key)}`);
      }
    }
  },
  // This also runs when an entry has the wrong shape, so that all mistakes are reported together.
  { when: ({ value }) => isRecord(value) },
);

/** A type with no entries stays in state, because the resource still manages it and keeps it empty. */
export const permissionsField = field.grants({
  schema,
  empty: {},
  store: (permissions) => mapValues(permissions, (entries) => field.grantSet(entries.flatMap(keysOf))),
  load: (stored) =>
    isRecord(stored)
      ? mapValues(stored, (set, type) => {
          const keys = isRecord(set) && field.keysOfSet(set);
          return Array.isArray(keys) ? entriesOf(type, keys as string[]) : set;
        })
      : stored,
});
