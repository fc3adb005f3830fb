// Turns the engine's steps into the calls that the provider would get.
import type { ResourceRecord, ResourceType, Step, Values } from "../../provider/core";
import { findResourceType, readResource, unknownArguments } from "../../provider/core";
import { resourceTypes } from "../../provider/vendors";
import type { Source } from "../access/targets";
import type { Managed } from "../stack";
import type { EngineState, EngineStep, Preview } from "./preview";
import type { StepNote } from "./result";
import { hasMask, masked, type SecretTest, secretTestOf, unmasked } from "./secrets";

export interface PlanStep extends Step, ResourceRecord {
  urn: string;
  /** What the stack has stored, before any refresh of this run. It shows what the program has declared. */
  stored?: Managed["state"];
  isSecret: SecretTest;
  /** Its state has a secret, and the stack could not be read to decrypt it. */
  lacksState?: boolean;
  /** It is unchanged, and a preview that was saved without `--show-sames` does not show it. */
  isUnlisted?: boolean;
  /** `retainOnDelete` or `deletedWith` keeps the deletion from the provider. */
  isForgotten?: boolean;
}

/** A resource has one of these. An earlier one for the same resource only shows what a refresh has found. */
const MAIN = ["same", "create", "update", "replace", "delete", "refresh"];
/** The engine's operations that make no call of their own to a provider, or none that writes. */
const IDLE = [
  ...["refresh", "create-replacement", "remove-pending-replace", "read", "read-replacement"],
  ...["import", "import-replacement", "discard", "discard-replaced"],
];

/** Such as `adobe:CustomRole`, if the resource belongs to one of this package's vendors. */
function typeNameIn(urn: string): string | undefined {
  const [, name = "", vendor] = /dynamic\/((\w+):\w+)::/.exec(urn) ?? [];
  return resourceTypes.some((type) => type.vendor.name === vendor) ? name : undefined;
}

/** Whether it was saved without `--show-sames`. */
export function hasHiddenSames({ steps = [], changeSummary }: Preview): boolean {
  return (changeSummary?.same ?? 0) > steps.filter(({ op }) => op === "same").length;
}

/** A resource in state, as a preview would show it. */
function engineStateOf({ id, props, secretFields, retainOnDelete }: Managed): EngineState {
  return { id, outputs: masked(props, secretFields), retainOnDelete };
}

/** The preview's steps, and those that a saved one leaves out. */
function engineStepsOf(preview: Preview, { managed, leftOver = [] }: Source): (EngineStep & { isUnlisted?: true })[] {
  const listed = preview.steps ?? [];
  const last = new Map(listed.flatMap((step) => (MAIN.includes(step.op) ? [[step.urn, step] as const] : [])));
  const shown = listed.filter((step) => !MAIN.includes(step.op) || last.get(step.urn) === step);
  const unchanged = hasHiddenSames(preview)
    ? managed.filter(({ urn }) => (last.get(urn)?.op ?? "refresh") === "refresh")
    : [];
  return [
    ...shown,
    ...unchanged.map((one) => {
      const oldState = engineStateOf(one);
      return { op: "same", urn: one.urn, oldState, newState: { inputs: oldState.outputs }, isUnlisted: true as const };
    }),
    ...(preview.handover ? [] : leftOver).map((one) => ({
      op: "delete-replaced",
      urn: one.urn,
      oldState: engineStateOf(one),
    })),
  ];
}

class StepReader {
  readonly steps: PlanStep[] = [];
  /** The steps that could not be understood. */
  readonly unreadable: StepNote[] = [];
  private readonly stored;
  /** The URNs of the resources that are deleted, by themselves or in a replacement. */
  private readonly deleted;
  private readonly deletions = new Set<string>();
  /** By URN. */
  private readonly creates = new Map<string, PlanStep>();

  constructor(
    private readonly preview: Preview,
    { managed, leftOver = [] }: Source,
    engineSteps: EngineStep[],
  ) {
    this.stored = new Map([...leftOver, ...managed].map((one) => [`${one.urn} ${one.id}`, one]));
    this.deleted = new Set(engineSteps.flatMap(({ op, urn }) => (["delete", "replace"].includes(op) ? urn : [])));
  }

  read(engineStep: EngineStep & { isUnlisted?: true }): void {
    const { op, urn, oldState, newState, isUnlisted } = engineStep;
    const props = newState?.inputs ?? oldState?.outputs;
    const name = typeof props?.__type === "string" ? props.__type : typeNameIn(urn);
    const type = findResourceType(resourceTypes, name);
    if (IDLE.includes(op) || (newState ?? oldState)?.external || props?.__get) return;
    if (!type && (op === "same" || typeNameIn(urn) === undefined)) return;
    if (!type || !props?.__type || (![...MAIN, "delete-replaced"].includes(op) && type)) {
      const reason = `this version of saas-rbac does not understand its step "${op}". Upgrade the package.`;
      return void (op !== "same" && this.unreadable.push({ urn, reason }));
    }
    const old = oldState?.external ? undefined : oldState;
    if (op === "same") {
      // The engine copies the outputs of a resource that it skips.
      this.add("same", engineStep, type, old, { isUntargeted: newState?.outputs !== undefined, isUnlisted });
    } else if (op === "update") this.add(op, engineStep, type, old);
    else if (op === "create" || op === "replace") this.addCreate(engineStep, type, old);
    if (old && ["replace", "delete", "delete-replaced"].includes(op)) this.addDeletion(engineStep, type, old);
  }

  private add(op: Step["op"], step: EngineStep, type: ResourceType, old?: EngineState, more: Partial<PlanStep> = {}) {
    const { urn, newState } = step;
    const stored = this.stored.get(`${urn} ${old?.id}`);
    const outputs = old?.outputs && unmasked(old.outputs, stored?.props);
    const inputs = op === "delete" ? undefined : newState?.inputs;
    const props: Values = inputs ? unmasked(inputs, op === "same" ? stored?.props : {}) : (outputs ?? {});
    const added: PlanStep = {
      ...readResource(type, props, outputs),
      op,
      urn,
      props,
      old: outputs && { id: old?.id ?? "", outputs },
      stored: stored?.state,
      isSecret: secretTestOf(
        inputs,
        op === "create" ? undefined : old,
        type.shape === "binding" ? type.entriesField : undefined,
      ),
      lacksState: !stored && hasMask(old?.outputs),
      ...more,
    };
    this.steps.push(added);
    return added;
  }

  /** A saved preview only shows which resources an unknown value comes from. */
  private newRolesIn({ type, props }: PlanStep, { newState }: EngineStep): Step["newRoles"] {
    const entries = unknownArguments(type, props).flatMap((name) => {
      const { refersTo = [], kind } = type.fields[name] ?? {};
      const sources = newState?.propertyDependencies?.[name]?.flatMap((urn) => this.creates.get(urn) ?? []) ?? [];
      const roles = sources.filter((source) => refersTo.includes(source.type.name));
      return roles.length === 1 || (roles.length > 1 && kind === "grants") ? [[name, roles] as const] : [];
    });
    return Object.fromEntries(entries);
  }

  private addCreate(step: EngineStep, type: ResourceType, replaced?: EngineState): void {
    this.creates.set(step.urn, this.add("create", step, type, replaced));
  }

  /** The old half of a replacement comes both in the `replace` step and as a step of its own. */
  private addDeletion(step: EngineStep, type: ResourceType, old: EngineState): void {
    const key = `${step.urn} ${old.id}`;
    if (this.deletions.has(key)) return;
    this.deletions.add(key);
    const isForgotten = old.retainOnDelete === true || this.deleted.has(old.deletedWith ?? "");
    this.add("delete", step, type, old, { isForgotten });
  }

  tieToNewRoles(engineSteps: EngineStep[]): void {
    if (this.preview.handover) return;
    const byUrn = new Map(engineSteps.flatMap((step) => (step.newState ? [[step.urn, step] as const] : [])));
    for (const step of this.steps) {
      const engineStep = byUrn.get(step.urn);
      if (engineStep && step.op !== "delete" && step.op !== "same") step.newRoles = this.newRolesIn(step, engineStep);
    }
  }
}

export function stepsOf(preview: Preview, source: Source): Pick<StepReader, "steps" | "unreadable"> {
  const engineSteps = engineStepsOf(preview, source);
  const reader = new StepReader(preview, source, engineSteps);
  for (const step of engineSteps) reader.read(step);
  reader.tieToNewRoles(engineSteps);
  return reader;
}
