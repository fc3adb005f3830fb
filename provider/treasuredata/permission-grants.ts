// A permission has three forms: what users write, what the vendor sends, and a key in state such as `query ids=12`.
import { byCodePoint, canonical, parseJson } from "../core";
import { type PermissionRule, permissionTypes } from "./permission-types";
import type { WireEntry } from "./wire";

export const CUSTOM = "custom:";
/** The vendor joins these with commas. Each element is a grant of its own. */
export const LIST_FIELDS = ["ids", "columnIdentifiers"];

export type PermissionEntry = { operation: string } & Record<string, string | string[]>;

const rules = new Map<string, PermissionRule>(Object.entries(permissionTypes));

export function ruleOf(type: string): PermissionRule | undefined {
  return rules.get(type);
}

export function operationsOf({ on = [], maybeOn = [], bare = [] }: PermissionRule): string[] {
  return [...on, ...maybeOn, ...bare];
}

/** The vendor's name for a key of `permissions`. */
export function typeOf(key: string): string {
  return key.startsWith(CUSTOM) ? key.slice(CUSTOM.length) : key;
}

export function camelCase(wireName: string): string {
  return wireName.replace(/_([a-z])/g, (_, letter: string) => letter.toUpperCase());
}

const quoteIfNeeded = (text: string) => (/^[^\s"=]+$/.test(text) ? text : JSON.stringify(text));
const WORD = String.raw`"(?:[^"\\]|\\.)*"|[^\s"=]+`;
const unquote = (text: string) => (text.startsWith('"') ? String(parseJson(text)) : text);

export function keysOf({ operation, ...targets }: PermissionEntry): string[] {
  let keys = [quoteIfNeeded(operation)];
  for (const [field, target] of Object.entries(targets).sort(([a], [b]) => byCodePoint(a, b))) {
    keys = keys.flatMap((key) => [target].flat().map((one) => `${key} ${quoteIfNeeded(field)}=${quoteIfNeeded(one)}`));
  }
  return keys;
}

/** Identifies an entry by everything except the elements of its lists. */
function identityOf(entry: PermissionEntry): string {
  return canonical(
    Object.entries(entry)
      .map(([field, target]) => [field, LIST_FIELDS.includes(field) || target])
      .sort(),
  );
}

/** Turns keys into entries. The lists of one operation are merged, and the entries are sorted by target and operation. */
export function entriesOf(type: string, keys: string[]): PermissionEntry[] {
  const merged = new Map<string, PermissionEntry>();
  for (const key of keys.toSorted((a, b) => a.localeCompare(b, "en", { numeric: true }))) {
    const [operation = "", ...rest] = (key.match(new RegExp(WORD, "g")) ?? []).map(unquote);
    const pairs = rest.flatMap((field, at) => (at % 2 === 0 ? [[field, rest[at + 1] ?? ""] as const] : []));
    const entry: PermissionEntry = { operation, ...Object.fromEntries(pairs) };
    const earlier = merged.get(identityOf(entry));
    for (const field of LIST_FIELDS.filter((name) => name in entry)) {
      entry[field] = [...new Set([earlier?.[field] ?? [], entry[field] ?? []].flat())];
    }
    merged.set(identityOf(entry), entry);
  }
  const order = operationsOf(ruleOf(typeOf(type)) ?? {});
  const target = (entry: PermissionEntry) => identityOf({ ...entry, operation: "" });
  return [...merged.values()].sort(
    (a, b) => byCodePoint(target(a), target(b)) || order.indexOf(a.operation) - order.indexOf(b.operation),
  );
}

function fromWire(type: string, { operation, ...fields }: WireEntry): PermissionEntry {
  const rule = ruleOf(type);
  const targets = Object.entries(fields).flatMap(([wireName, value]) => {
    const field = camelCase(wireName);
    // A known type has one target. Any other field of its entries was added by the server, and is ignored.
    if (value === null || value === undefined || (rule && field !== rule.target)) return [];
    const text = typeof value === "string" ? value : Array.isArray(value) ? value.join(",") : JSON.stringify(value);
    const target = LIST_FIELDS.includes(field)
      ? text
          .split(",")
          .map((part) => part.trim())
          .filter(Boolean)
      : text;
    return target.length === 0 ? [] : [[field, target] as const];
  });
  return { operation, ...Object.fromEntries(targets) };
}

export function grantKeys(type: string, entries: WireEntry[]): string[] {
  return [...new Set(entries.flatMap((entry) => keysOf(fromWire(type, entry))))].sort();
}

/** The whole list to send for a type. An entry that stays keeps the fields that we do not know. */
export function toWire(type: string, keys: string[], held: WireEntry[]): WireEntry[] {
  const before = new Map(held.map((entry) => [identityOf(fromWire(type, entry)), entry]));
  return entriesOf(type, keys).map((entry) => {
    const fields = Object.entries(entry).map(
      ([field, target]) =>
        [field.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`), [target].flat().join(",")] as const,
    );
    return { ...before.get(identityOf(entry)), ...Object.fromEntries(fields), operation: entry.operation };
  });
}
