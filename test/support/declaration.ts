// A program as data, so that one test can run on the real engine or, much faster, below it.
import * as rbac from "../../provider";

export interface Declaration {
  /** Such as `mparticle:CustomRole`. */
  type: string;
  args: Record<string, unknown>;
  opts?: { import?: string; retainOnDelete?: boolean };
}
export type Declared = Record<string, Declaration>;

export const declare = (type: string, args, opts?): Declaration => ({ type, args, opts });

class IdOf {
  constructor(readonly name: string) {}
}

/** Stands for the id of a resource that is declared earlier. */
export const idOf = (name: string) => new IdOf(name);

export function withIds(value, id: (name: string) => unknown) {
  if (value instanceof IdOf) return id(value.name);
  if (Array.isArray(value)) return value.map((element) => withIds(element, id));
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, withIds(part, id)]));
}

/** The inline program for the real engine. Its outputs are the resources' ids. */
export function programOf(declared: Declared) {
  return () => {
    const ids = {};
    for (const [name, { type, args, opts }] of Object.entries(declared)) {
      const [vendor, className] = type.split(":");
      const given = withIds(args, (other) => ids[other]);
      ids[name] = new rbac[vendor][className](name, given, opts).id;
    }
    return ids;
  };
}
