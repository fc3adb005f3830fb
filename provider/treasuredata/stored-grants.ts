// How what an account stores for a permission type can differ from what it was sent.
import { isRestricting } from "./restrictions";

/** The operations whose rights another one includes, and which the server may therefore list beside it. */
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

/** Those of `keys` that one of `by` implies. */
export function impliedKeys(keys: string[], by = keys): string[] {
  const reach = new Set(
    by.map(partsOf).flatMap(([operation, target]) => (INCLUDED.get(operation) ?? []).map((one) => `${one} ${target}`)),
  );
  return keys.filter((key) => {
    const [operation, target] = partsOf(key);
    return reach.has(`${operation} ${target}`) || reach.has(`${operation} `);
  });
}

/** The held grants that reach everything, where only some targets were wanted. */
export function widenedKeys(type: string, held: string[], wanted: string[]): string[] {
  const isNarrowed = (key: string) => !wanted.includes(key) && wanted.some((one) => one.startsWith(`${key} `));
  const implied = impliedKeys(held, wanted);
  return held.filter((key) => isNarrowed(key) && !isRestricting(type, key) && !implied.includes(key));
}

/** Whether the account holds what was wanted, and nothing more than that implies. */
export function holdsAll(held: string[], wanted: string[]): boolean {
  const [has, allowed] = [new Set(held), new Set([...wanted, ...impliedKeys(held, wanted)])];
  return wanted.every((key) => has.has(key)) && held.every((key) => allowed.has(key));
}
