// The engine's own diff of two sets of inputs prints only the keys that changed. But it also prints our metadata keys,
// and the keys of a secret.
import { canonical } from "../base/json";
import type { Values } from "../fields/field";

function split(inputs: Values): [arguments: Values, metadata: Values] {
  const entries = Object.entries(inputs);
  const part = (ours: boolean) => Object.fromEntries(entries.filter(([name]) => name.startsWith("__") === ours));
  return [part(false), part(true)];
}

/**
 * The engine treats `null` as absent. It also names a change by its path, and gets a path with a backslash or an empty
 * key wrong.
 */
function breaksKeyDiff(value: unknown): boolean {
  if (typeof value !== "object") return false;
  return value === null || Object.entries(value).some(([key, part]) => /^$|\\/.test(key) || breaksKeyDiff(part));
}

/** Whether that diff would find a change, show all of it, and show nothing else. */
export function canShowKeysAlone(oldInputs: Values, newInputs: Values): boolean {
  const [[before, oldMetadata], [after, metadata]] = [split(oldInputs), split(newInputs)];
  return (
    !metadata.__secret &&
    canonical(oldMetadata) === canonical(metadata) &&
    canonical(before) !== canonical(after) &&
    !breaksKeyDiff(before) &&
    !breaksKeyDiff(after)
  );
}

/** Format 1's metadata stays in the inputs during a change, so that the diff does not show its removal. */
export function formerMetadata(oldInputs: Values): Values {
  const { __format, __listed } = oldInputs;
  return __format === 1 && !oldInputs.__secret ? { __format, __listed } : {};
}
