// In a preview, an object that does not exist yet has no id. It gets a placeholder, which differs from every other id.
let count = 0;

/** Digits pass every vendor's check of an id, and no real number starts with a zero. */
export function newPlaceholder(): string {
  return `00${++count}`;
}

export function isPlaceholder(value: unknown): value is string {
  return typeof value === "string" && /^00[1-9]\d*$/.test(value);
}
