import { setImmediate as nextTurn } from "node:timers/promises";
import type * as pulumi from "@pulumi/pulumi";
import { parseArguments } from "../arguments";
import { claimsOf, digests, resourceKey } from "../claims/claim";
import { type Description, labelOf } from "../description";
import type { Values } from "../fields";
import type { Hidden } from "../state";
import { Mirror } from "./inputs";
import type { ProgramRun } from "./run";

/** Records what a resource claims: at once, and again as its inputs become known. Resolves to the known ones. */
export function recordClaims(run: ProgramRun, description: Description, hidden: Hidden, args: Values): Promise<Values> {
  let known: Values = {};
  let due = false;
  const record = () => {
    due = false;
    const parsed = parseArguments(description.fields, mirror.value as Values);
    known = parsed.known;
    run.record({
      resource: resourceKey(hidden),
      type: hidden.__type,
      label: labelOf(description, hidden.__resource),
      profile: known.profile as string | undefined,
      claims: digests(description.vendor.name, claimsOf(description, known, hidden.__import)),
      open: parsed.open,
      waiting: mirror.waiting > 0,
      failed: mirror.failed || undefined,
    });
  };
  const mirror: Mirror = new Mirror(args, () => {
    if (mirror.waiting === 0 || mirror.failed) return record();
    if (!due) setImmediate(() => due && record());
    due = true;
  });
  record();
  return mirror.settled.then(() => known);
}

function registerKey(vendor: string, className: string): string {
  return `${vendor}:${className}`;
}

/** Lets resources that name this one wait for it. */
export function registerName(run: ProgramRun, description: Description, args: Values, resource: pulumi.Resource): void {
  const { vendor, name: className, nameField, fields } = description;
  if (nameField === undefined) return;
  const register = run.register(registerKey(vendor.name, className));
  const mirror = new Mirror([args.profile, args[nameField]]);
  const known = mirror.settled.then(() => {
    const [profile, name] = mirror.value as unknown[];
    if (typeof name === "string")
      register.byName.set(JSON.stringify([profile, fields[nameField]?.fold?.(name) ?? name]), resource);
  });
  register.pending.push(known);
}

/** The declared resources that a resource names without referring to them. */
export async function neededResources(
  run: ProgramRun,
  description: Description,
  known: Promise<Values>,
): Promise<pulumi.Resource[]> {
  const spec = await known;
  const needs = description.needs?.(spec);
  if (!needs?.names.length) return [];
  // They may be declared further down the program.
  await nextTurn();
  const register = run.register(registerKey(description.vendor.name, needs.className));
  await Promise.all(register.pending);
  return needs.names.flatMap((name) => register.byName.get(JSON.stringify([spec.profile, name])) ?? []);
}
