// Turns the engine's steps into the calls that the provider would get, and notes what a preview keeps from us.
import type { Metadata, ResourceType, Step, Values } from "../../provider/core";
import { isRecord, mapValues, metadataOf, parseArguments, resourceKey, stateOf } from "../../provider/core";
import { quote, RbacError, typeNameOf, UNKNOWN, UNKNOWN_ENTRY } from "../../provider/core";
import { moduleOf, resourceTypes } from "../../provider/vendors";
import { isAboutRole } from "../access/account";
import type { Managed } from "../stack";
import type { EngineStep, Preview } from "./preview";

const SECRET = "[secret]";

export interface PlanStep extends Step {
  urn: string;
  type: ResourceType;
  metadata: Metadata;
  profile?: string;
  /** The arguments that bear on access and are secret, now or in state. */
  secret: string[];
  /** Those that are not known yet, in whole or in part. */
  unknown: string[];
  /** `retainOnDelete` or `deletedWith` keeps the deletion from the provider. */
  isForgotten?: boolean;
}

const DELETING = ["replace", "delete", "delete-replaced"];
/** The engine's operations that make no call of their own to a provider, or none that writes. */
const IDLE = [
  "create-replacement",
  "remove-pending-replace",
  "read",
  "read-replacement",
  "import",
  "import-replacement",
  "discard",
  "discard-replaced",
];
const KNOWN = new Set(["create", "update", ...DELETING, ...IDLE]);

const types = new Map(resourceTypes.map((type) => [typeNameOf(type), type]));

function typeOf({ newState, oldState }: EngineStep): ResourceType | undefined {
  const props = newState?.inputs ?? oldState?.outputs;
  return (newState ?? oldState)?.external || props?.__get ? undefined : types.get(String(props?.__type));
}

export function isUser({ vendor, name }: ResourceType): boolean {
  return moduleOf(vendor).people.userClass?.name === name;
}

/** The arguments that decide who has what, or whether a step is refused. */
function bearing(type: ResourceType, op: Step["op"]): string[] {
  if (!isUser(type) && !isAboutRole(moduleOf(type.vendor), type)) return [];
  const deletesObject = op === "delete" && type.shape === "object";
  return Object.entries(type.fields).flatMap(([name, { kind }]) => {
    if (deletesObject) return kind === "option" ? name : [];
    if (kind === "option") return type.shape !== "object" || name === "profile" ? name : [];
    const isIdentity = type.shape === "object" ? isUser(type) && name === type.nameField : name === type.idField;
    return kind === "grants" || (isIdentity && op === "create") ? name : [];
  });
}

/** Digits pass every vendor's check of an id, and no real number starts with a zero. */
const unmadeId = (at: number) => `000${at}`;

class StepReader {
  /** The ids of the roles that are yet to be made, and of their parts, by URN. */
  private readonly unmade = new Map<string, string>();
  private readonly logged;
  private readonly deleted;

  constructor({ steps = [], claims = [] }: Preview) {
    this.logged = new Map(claims.map((record) => [record.resource, record]));
    this.deleted = new Set(steps.flatMap(({ op, urn }) => (op === "delete" ? urn : [])));
  }

  /** An unknown id that comes from a role which this run makes is taken to be that role's. */
  private withNewRoles(type: ResourceType, { inputs = {}, propertyDependencies }: NonNullable<EngineStep["newState"]>) {
    const rolesField = isUser(type) ? moduleOf(type.vendor).people.userClass?.rolesField : undefined;
    return mapValues(inputs, (value, name) => {
      const ids = [...new Set(propertyDependencies?.[name]?.flatMap((urn) => this.unmade.get(urn) ?? []))];
      if (name === rolesField && isRecord(value) && UNKNOWN_ENTRY in value && ids.length > 0)
        return [...Object.keys(value).filter((key) => key !== UNKNOWN_ENTRY), ...ids];
      return type.fields[name]?.refersTo && type.fields[name].kind !== "grants" && value === UNKNOWN && ids.length === 1
        ? ids[0]
        : value;
    });
  }

  private step(op: Step["op"], urn: string, type: ResourceType, given: Values, old?: EngineStep["oldState"]): PlanStep {
    const olds = old?.outputs ?? {};
    const isSecret = (name: string) => [given[name], olds[name]].includes(SECRET);
    const isFormerSecret = (name: string) => name === type.entriesField && olds.__listed === SECRET;
    const plain = (values: Values) => Object.fromEntries(Object.entries(values).filter(([name]) => !isSecret(name)));
    const [props, names] = [plain(given), bearing(type, op)];
    const { unknownFields } = parseArguments(type.fields, props);
    return {
      op,
      urn,
      type,
      props,
      metadata: metadataOf(given),
      profile: typeof props.profile === "string" && props.profile !== UNKNOWN ? props.profile : undefined,
      id: old?.id ?? "",
      state: old?.outputs && stateOf(type, plain(olds)),
      isUnmade: false,
      secret: names.filter((name) => isSecret(name) || isFormerSecret(name)),
      unknown: names.filter((name) => unknownFields.includes(name)),
    };
  }

  private creation(urn: string, type: ResourceType, props: Values, replaced: EngineStep["oldState"]): PlanStep {
    const step = this.step("create", urn, type, props, replaced);
    const given = step.metadata.__import ?? step.props[type.idField ?? ""];
    const hasId = typeof given === "string" && given !== UNKNOWN;
    const id = hasId ? given : unmadeId(this.unmade.size + 1);
    const isUnmade = type.shape === "object" ? !hasId : [...this.unmade.values()].includes(id);
    if (isUnmade && !isUser(type)) this.unmade.set(urn, id);
    return { ...step, id, isUnmade };
  }

  private deletion(urn: string, type: ResourceType, old: NonNullable<EngineStep["oldState"]>): PlanStep {
    const isForgotten = old.retainOnDelete === true || this.deleted.has(old.deletedWith ?? "");
    return { ...this.step("delete", urn, type, old.outputs ?? {}, old), isForgotten };
  }

  same(urn: string, type: ResourceType, props: Values, old: EngineStep["oldState"], isUntargeted: boolean): PlanStep {
    const step = this.step("same", urn, type, props, old);
    const isHidden = isUntargeted || step.secret.length > 0;
    return { ...step, claims: isHidden ? this.logged.get(resourceKey(step.metadata)) : undefined };
  }

  read(engineStep: EngineStep, type: ResourceType): PlanStep[] {
    const { op, urn, oldState, newState } = engineStep;
    const props = newState ? this.withNewRoles(type, newState) : {};
    // The engine copies the outputs of a resource that it skips.
    if (op === "same") return [this.same(urn, type, props, oldState, newState?.outputs !== undefined)];
    if (!KNOWN.has(op))
      throw new RbacError(
        `The preview has a step ${quote(op)} for ${urn}, whose effect is not known. Upgrade the package.`,
      );
    const old = oldState?.external ? undefined : oldState;
    const deletion = old && DELETING.includes(op) ? [this.deletion(urn, type, old)] : [];
    const writes = [
      ...(op === "update" ? [this.step(op, urn, type, props, old)] : []),
      ...(op === "create" || op === "replace" ? [this.creation(urn, type, props, old)] : []),
    ];
    for (const step of writes) if (step.secret.length > 0) step.claims = this.logged.get(resourceKey(step.metadata));
    return [...writes, ...deletion];
  }
}

/** `managed` is the stack's state, which stands in for the unchanged resources that a preview leaves out. */
export function stepsOf(preview: Preview, managed: Managed[]): PlanStep[] {
  const all = (preview.steps ?? []).filter(({ op }) => op !== "refresh");
  const replaced = new Set(all.flatMap(({ op, urn, oldState }) => (op === "replace" ? `${urn} ${oldState?.id}` : [])));
  const reader = new StepReader(preview);
  const steps = all.flatMap((step) => {
    const type = typeOf(step);
    const isEcho = step.op === "delete-replaced" && replaced.has(`${step.urn} ${step.oldState?.id}`);
    return type && !isEcho ? reader.read(step, type) : [];
  });
  const shown = new Set(all.map(({ urn }) => urn));
  const hidden = hasHiddenSames(preview) ? managed.filter(({ urn }) => !shown.has(urn)) : [];
  return [
    ...steps,
    ...hidden.map(({ urn, type, id, props }) => reader.same(urn, type, props, { id, outputs: props }, false)),
  ];
}

/** Whether it was saved without `--show-sames`. */
export function hasHiddenSames({ steps = [], changeSummary }: Preview): boolean {
  return (changeSummary?.same ?? 0) > steps.filter(({ op }) => op === "same").length;
}
