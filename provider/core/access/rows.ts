import type { Power, Powerful } from "./powerful";

const rowOf =
  (kind: Powerful["kind"]) =>
  (name: string, power: Power, why: string): Powerful => ({ kind, name, power, why });

export const grant = rowOf("grant");
export const builtInRole = rowOf("role");
export const flag = rowOf("flag");
