// A vendor can hold values that no program can declare. An import leaves such a value out, and says why.
import { canonical } from "../base/json";
import { parseArguments, UNKNOWN } from "../fields/arguments";
import { type Field, sameValue, type Values } from "../fields/field";
import type { ResourceType } from "../resource/resource-type";

/** Keys that Pulumi's SDK drops, or takes for one of its own markers. */
const RESERVED_KEY = /^(__proto__$|__pulumi|4dabf18193072939515e22adb298388d$)/;
const LONE_SURROGATE = /\p{Cs}/u;

/** Whether a value is the same after it has been through the engine, which encodes text as UTF-8. */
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

/** Sorts a value, so that the module does not depend on the order of the vendor's reply. */
export function inFixedOrder(field: Field, value: unknown): unknown {
  return field.load(JSON.parse(canonical(field.store(value))));
}

/** Whether the field lists a subject's roles, which the bindings declare already. */
function repeatsBindings({ vendor, name }: ResourceType, { refersTo }: Field, types: ResourceType[]): boolean {
  const namesIt = (other: ResourceType) =>
    other.vendor === vendor && other.shape === "binding" && other.needs?.({}).className === name;
  return refersTo !== undefined && types.some(namesIt);
}

export interface Expressed {
  /** Absent if the object cannot be declared at all. */
  spec?: Values;
  /** Without `spec`, why the object cannot be declared. With it, why each missing argument is left out. */
  faults: string[];
}

/** An object's arguments. An empty list of grants is kept, so that a grant which is added later shows as drift. */
export function expressObject(type: ResourceType, held: Values, types: ResourceType[]): Expressed {
  const spec: Values = {};
  const faults: string[] = [];
  for (const [name, field] of Object.entries(type.fields)) {
    const essential = field.required || name === type.idField;
    const blank = held[name] === undefined || (field.kind === "value" && sameValue(field, held[name], field.empty));
    if (field.kind === "option" || repeatsBindings(type, field, types) || (blank && !essential)) continue;
    const fault = faultOf(name, field, held[name]);
    if (fault === undefined) spec[name] = inFixedOrder(field, held[name]);
    else if (essential) return { faults: [fault] };
    else faults.push(fault);
  }
  return { spec, faults };
}
