// An account may store more for a permission type than it was sent. This file tells harmless additions from wider grants.
import { isRestricting } from "./restrictions";

/** For each operation, the weaker ones that it includes. The server may list those beside it. */
const INCLUDED = new Map([
  ["run", ["view"]],
  ["edit", ["view"]],
  ["full", ["view", "edit", "use"]],
  ["manage", ["query", "edit", "import", "download", "owner_manage"]],
]);

function partsOf(key: string): [operation: string, target: string] {
  const [operation = "", ...target] = key.split(" ");
  return [operation, target.join(" ")];
}

/** The `keys` that are included in one of the keys in `by`. */
export function impliedKeys(keys: string[], by = keys): string[] {
  const included = new Set(
    by.map(partsOf).flatMap(([operation, target]) => (INCLUDED.get(operation) ?? []).map((one) => `${one} ${target}`)),
  );
  return keys.filter((key) => {
    const [operation, target] = partsOf(key);
    return included.has(`${operation} ${target}`) || included.has(`${operation} `);
  });
}

/**
 * Whether whoever has `held` can also do `key`. This is wider than `impliedKeys`, which decides what is drift and so
 * counts only what a policy is likely to store by itself.
 */
export function coversKey(held: string, key: string): boolean {
  const [[stronger, heldTarget], [operation, target]] = [partsOf(held), partsOf(key)];
  const included = [stronger, ...(INCLUDED.get(stronger) ?? []), ...(stronger === "edit" ? ["run"] : [])];
  return (heldTarget === "" || heldTarget === target) && (stronger === "full" || included.includes(operation));
}

/** The stored grants that apply to every target, although only some targets were wanted. */
export function widenedKeys(type: string, held: string[], wanted: string[]): string[] {
  const isNarrowed = (key: string) => !wanted.includes(key) && wanted.some((one) => one.startsWith(`${key} `));
  const implied = impliedKeys(held, wanted);
  return held.filter((key) => isNarrowed(key) && !isRestricting(type, key) && !implied.includes(key));
}

/** Whether the account has every wanted grant, and nothing else except what those grants include. */
export function holdsAll(held: string[], wanted: string[]): boolean {
  const [has, allowed] = [new Set(held), new Set([...wanted, ...impliedKeys(held, wanted)])];
  return wanted.every((key) => has.has(key)) && held.every((key) => allowed.has(key));
}
