// How the engine keeps track of secrets, and prints them in `pulumi preview --json`.
import { isRecord, mapValues } from "../../provider/core/base/json";
import { SECRET_MARK } from "../../provider/core/resource/state";
import { Secret } from "./declaration";

const isMarked = (value) => Object.keys(SECRET_MARK).every((key) => value?.[key]);

export function hasSecret(value) {
  return (
    value instanceof Secret || (typeof value === "object" && value !== null && Object.values(value).some(hasSecret))
  );
}

/** What the provider receives: plain JSON, with no mark on a secret. */
export const throughTheWire = (value) =>
  JSON.parse(JSON.stringify(value), (_, part) => (isMarked(part) ? part.value : part));

/** Masks what the provider has marked, and whatever has the same name as a secret in the program's `args`. */
export function masked(value, args) {
  if (isMarked(value)) return "[secret]";
  if (isRecord(value) && isRecord(args) && !(args instanceof Secret))
    return mapValues(value, (part, key) => masked(part, args[key]));
  if (hasSecret(args)) return "[secret]";
  return isRecord(value) ? mapValues(value, (part) => masked(part, undefined)) : value;
}
