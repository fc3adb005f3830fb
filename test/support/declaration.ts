// A program as data, so that one test can run on the real engine or, much faster, below it.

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

class After {
  constructor(
    readonly name: string,
    readonly value: unknown,
  ) {}
}

export class Secret {
  constructor(readonly secret: unknown) {}
}

/** Stands for the id of a resource that is declared earlier. */
export const idOf = (name: string) => new IdOf(name);

/** A value that comes from another resource's id, so that a preview does not know it while that one is yet to be made. */
export const after = (name: string, value: unknown) => new After(name, value);

export const secret = (value: unknown) => new Secret(value);

/** Replaces what `idOf`, `after` and `secret` made. By default the last two give their plain value. */
export function withIds(
  value,
  id: (name: string) => unknown,
  { after = (_name, plain) => plain, secret = (plain) => plain } = {},
) {
  const visit = (part) => withIds(part, id, { after, secret });
  if (value instanceof IdOf) return id(value.name);
  if (value instanceof After) return after(value.name, visit(value.value));
  if (value instanceof Secret) return secret(visit(value.secret));
  if (Array.isArray(value)) return value.map(visit);
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, visit(part)]));
}

/** The program as lines of JavaScript, which need `pulumi`, `rbac` and an empty `made`. */
export function sourceOf(declared: Declared) {
  const code = (text) => ({ code: text });
  const print = (value) => {
    if (Array.isArray(value)) return `[${value.map(print).join(", ")}]`;
    if (typeof value !== "object" || value === null) return JSON.stringify(value);
    return value.code ?? `{ ${Object.entries(value).map(([key, part]) => `${JSON.stringify(key)}: ${print(part)}`)} }`;
  };
  const outputs = {
    after: (other, value) => code(`made["${other}"].id.apply(() => (${print(value)}))`),
    secret: (value) => code(`pulumi.secret(${print(value)})`),
  };
  const lines = Object.entries(declared).map(([name, { type, args, opts }]) => {
    const given = print(withIds(args, (other) => code(`made["${other}"].id`), outputs));
    return `made["${name}"] = new rbac.${type.replace(":", ".")}("${name}", ${given}, ${print(opts ?? {})});`;
  });
  return lines.join("\n");
}
