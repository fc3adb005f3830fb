// Asks the resources what each step would do, and keeps apart what cannot be told.
import type { Effect, Fact, Session } from "../../provider/core";
import { forecast, labelOf, listing, Run } from "../../provider/core";
import { resourceTypes } from "../../provider/vendors";
import type { Managed } from "../stack";
import type { Preview } from "./preview";
import type { PlanStep } from "./steps";

export interface Untold {
  urn: string;
  reason: string;
  /** Whether it may take access away. */
  mayRemove: boolean;
}

export interface Outcome {
  step: PlanStep;
  effect?: Effect;
  /** Why a read failed. */
  error?: unknown;
  untold?: Untold;
}

export function isWrite({ op, isForgotten }: PlanStep): boolean {
  return op !== "same" && !isForgotten;
}

/** Whether not even a part of its effect can be worked out. */
export function isOpaque({ secret, unknown, type }: PlanStep): boolean {
  return secret.length > 0 || unknown.some((name) => type.fields[name]?.kind !== "grants");
}

function reasonFor({ secret, unknown }: PlanStep): string {
  const told = (names: string[], state: string) => (names.length > 0 ? `its ${listing(names)} ${state}` : []);
  return `${[told(secret, "cannot be shown, being secret"), told(unknown, "will not be known until `up`")].flat().join(", and ")}.`;
}

/** A new resource only gives, unless it is exclusive, adopts something, or moves people out of other roles. */
function mayRemove({ op, type, props, secret, unknown }: PlanStep): boolean {
  const isExclusive = props.exclusive === true || [...secret, ...unknown].includes("exclusive");
  const adopts = type.shape === "object" && type.nameField === undefined;
  return op !== "create" || isExclusive || adopts || type.shape === "part" || Boolean(type.single);
}

/** What seems to be lost may be among the values that are not known. */
function partly(step: PlanStep, effect: Effect): Outcome {
  const isDoubtful = ({ field }: Fact) => step.unknown.includes(field);
  const { unknown, type, urn } = step;
  const isWhole = unknown.some((name) => !(name in step.props) || typeof step.props[name] === "string");
  const removes =
    effect.taken.length > 0 || effect.lost.some(isDoubtful) || Boolean(type.single) || (isWhole && mayRemove(step));
  return {
    step,
    effect: { ...effect, lost: effect.lost.filter((fact) => !isDoubtful(fact)), taken: [], refusals: [] },
    untold: { urn, reason: reasonFor(step), mayRemove: removes },
  };
}

/** Steps whose claims are not known, and that may keep what this one removes. */
function possibleKeepers(step: PlanStep, veiled: PlanStep[]): PlanStep[] {
  const { type, id } = step;
  const mayBeSameRole = (other: PlanStep) =>
    type.single || other.id === id || other.unknown.includes(type.idField ?? "");
  return veiled.filter(
    (other) => other !== step && other.type === type && type.shape !== "object" && mayBeSameRole(other),
  );
}

/** A saved preview does not show what is declared outside `--target`, but the provider said what that keeps. */
function withoutKept({ type, metadata }: PlanStep, effect: Effect, warnings: string): Effect {
  const label = labelOf(type, metadata.__resource);
  return {
    ...effect,
    taken: effect.taken.filter(({ names }) => !warnings.includes(`${label}: ${names[0]} is not revoked here`)),
  };
}

export async function outcomesOf(
  session: Session,
  preview: Preview,
  steps: PlanStep[],
  managed: Managed[],
): Promise<Outcome[]> {
  const keys = new Set(steps.map(({ metadata }) => `${metadata.__type} ${metadata.__resource}`));
  // The claims of a new resource outside --target are in no step.
  const unseen = (preview.claims ?? []).filter(
    ({ resource }) => !keys.has((JSON.parse(resource) as unknown[]).slice(0, 2).join(" ")),
  );
  const run = new Run(resourceTypes, session, {
    newEntries: () => Promise.resolve(unseen.splice(0)),
    command: () => "up",
  });
  for (const { props } of managed) run.resource(props).hideSecrets(props);

  // An opaque step only declares.
  const asked = new Map(
    steps.map((step) => [step, isOpaque(step) ? { ...step, op: "same" as const, state: undefined } : step]),
  );
  const forecasts = await forecast(
    run,
    [...asked].flatMap(([{ op, isForgotten }, step]) =>
      op === "delete" && (isForgotten || step.op === "same") ? [] : step,
    ),
  );
  const veiled = steps.filter(
    (step) => step.op !== "delete" && !step.claims && step.secret.length + step.unknown.length > 0,
  );
  const warnings = (preview.diagnostics ?? [])
    .flatMap(({ message }) => (message.includes("not revoked here") ? message : []))
    .join();

  return steps.filter(isWrite).map((step): Outcome => {
    const { urn } = step;
    if (isOpaque(step)) return { step, untold: { urn, reason: reasonFor(step), mayRemove: mayRemove(step) } };
    const { effect, error } = forecasts.get(step) ?? {};
    if (!effect) return { step, error };
    if (step.unknown.length > 0) return partly(step, effect);
    const keepers = effect.taken.length + effect.lost.length > 0 ? possibleKeepers(step, veiled) : [];
    const labels = listing(keepers.map(({ type, metadata }) => labelOf(type, metadata.__resource)));
    const reason = `what it is shown to remove stays if ${labels} declares it, which cannot be told.`;
    return {
      step,
      effect: withoutKept(step, effect, warnings),
      untold: labels ? { urn, reason, mayRemove: false } : undefined,
    };
  });
}
