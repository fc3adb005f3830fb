// The engine's own diff of two sets of inputs prints only the keys that changed. But it prints ours too, and a secret's.
import { canonical } from "../base/json";
import type { Values } from "../fields/field";

function split(inputs: Values): [arguments: Values, metadata: Values] {
  const entries = Object.entries(inputs);
  const part = (ours: boolean) => Object.fromEntries(entries.filter(([name]) => name.startsWith("__") === ours));
  return [part(false), part(true)];
}

/** The engine takes `null` for absent. It names a change by a path, where a backslash or an empty key goes astray. */
function isAwkward(value: unknown): boolean {
  if (typeof value !== "object") return false;
  return value === null || Object.entries(value).some(([key, part]) => /^$|\\/.test(key) || isAwkward(part));
}

/** Whether that diff would find a change, show all of it, and show nothing else. */
export function canShowKeysAlone(oldInputs: Values, newInputs: Values): boolean {
  const [[before, oldMetadata], [after, metadata]] = [split(oldInputs), split(newInputs)];
  return (
    !metadata.__secret &&
    canonical(oldMetadata) === canonical(metadata) &&
    canonical(before) !== canonical(after) &&
    !isAwkward(before) &&
    !isAwkward(after)
  );
}

/** What format 1 had in its inputs stays there through a change, so that the diff does not show it going. */
export function formerMetadata(oldInputs: Values): Values {
  const { __format, __listed } = oldInputs;
  return __format === 1 && !oldInputs.__secret ? { __format, __listed } : {};
}
