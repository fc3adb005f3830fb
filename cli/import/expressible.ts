// A vendor can hold what no program can declare. Such a value is left out, with the reason.
import type { Field, ResourceType, Values } from "../../provider/core";
import { canonical, parseArguments, sameValue, UNKNOWN } from "../../provider/core";
import { resourceTypes } from "../../provider/vendors";

/** Keys that Pulumi's SDK drops, or takes for one of its own markers. */
const RESERVED_KEY = /^(__proto__$|__pulumi|4dabf18193072939515e22adb298388d$)/;
const LONE_SURROGATE = /\p{Cs}/u;

/** Whether a value is the same after it has been through the engine, which speaks UTF-8. */
export function survivesEngine(value: unknown): boolean {
  if (typeof value === "string") return value !== UNKNOWN && !LONE_SURROGATE.test(value);
  if (typeof value !== "object" || value === null) return true;
  return Object.entries(value).every(
    ([key, part]) => !RESERVED_KEY.test(key) && survivesEngine(key) && survivesEngine(part),
  );
}

/** Why a program cannot give this value for a field, if it cannot. */
export function faultOf(name: string, field: Field, value: unknown): string | undefined {
  if (value !== undefined && !survivesEngine([value, field.store(value)]))
    return `${name} holds a key or a character that Pulumi cannot store.`;
  const { known, problems } = parseArguments({ [name]: field }, { [name]: value });
  if (problems[0]) return problems[0].reason;
  return sameValue(field, known[name], value) ? undefined : `${name} would not mean the same in a program.`;
}

/** The vendor's order must not show in the module. */
export function inFixedOrder(field: Field, value: unknown): unknown {
  return field.load(JSON.parse(canonical(field.store(value))));
}

/** Whether the field lists the roles of something that bindings name as a subject, and so says what they say. */
function repeatsBindings({ vendor, name }: ResourceType, { refersTo }: Field): boolean {
  const namesIt = (other: ResourceType) =>
    other.vendor === vendor && other.shape === "binding" && other.needs?.({}).className === name;
  return refersTo !== undefined && resourceTypes.some(namesIt);
}

export interface Expressed {
  /** Absent if the object cannot be declared at all. */
  spec?: Values;
  /** For the whole object if there is no `spec`, and else for each argument that is left out. */
  faults: string[];
}

/** An object's arguments. An empty list of grants is kept, so that a grant which is added later shows as drift. */
export function expressObject(type: ResourceType, held: Values): Expressed {
  const spec: Values = {};
  const faults: string[] = [];
  for (const [name, field] of Object.entries(type.fields)) {
    const essential = field.required || name === type.idField;
    const blank = held[name] === undefined || (field.kind === "value" && sameValue(field, held[name], field.empty));
    if (field.kind === "option" || repeatsBindings(type, field) || (blank && !essential)) continue;
    const fault = faultOf(name, field, held[name]);
    if (fault === undefined) spec[name] = inFixedOrder(field, held[name]);
    else if (essential) return { faults: [fault] };
    else faults.push(fault);
  }
  return { spec, faults };
}
