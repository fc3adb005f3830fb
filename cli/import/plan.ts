import type { Field, Found, GrantTree, ListedEntry, ResourceType, Values } from "../../provider/core";
import { byCodePoint, labelOf, listedIn, partKeys, quote } from "../../provider/core";
import type { AccountInventory } from "./account";
import { type Conflict, Declared } from "./declared";
import { expressObject, faultOf, inFixedOrder, survivesEngine } from "./expressible";
import { resourceName, UniqueNames } from "./names";
import type { Selection } from "./selection";

/** An object at the vendor, whether or not it is imported. */
export interface VendorObject {
  type: ResourceType;
  id: string;
  /** What people know it by. */
  title: string;
  builtIn: boolean;
  /** Set if the stack manages it already. */
  urn?: string;
}

/** A resource to declare. */
export interface Addition {
  type: ResourceType;
  id: string;
  name: string;
  /** Its arguments, with plain ids. */
  spec: Values;
  /** What a part's entries stand for. */
  listed?: ListedEntry[];
  /** The object that it is. A part has none. */
  target?: VendorObject;
  /** For each field that refers to other objects, those objects by id. */
  references: Map<string, Map<string, VendorObject>>;
}

export interface ImportPlan {
  account: AccountInventory;
  /** Each comes after those it refers to, unless they refer to each other. */
  additions: Addition[];
  /** A line for each thing that cannot be declared. */
  leftOut: string[];
}

export interface Planning {
  selection: Selection;
  /** The resource names of a class that the stack uses. */
  namesInUse?: (type: ResourceType) => string[];
}

const order = new Intl.Collator("en", { numeric: true }).compare;

function byTitle(a: VendorObject, b: VendorObject): number {
  return order(a.title, b.title) || byCodePoint(a.title, b.title) || order(a.id, b.id) || byCodePoint(a.id, b.id);
}

function conflictReason({ claim, rival }: Conflict): string {
  return `it and ${rival} would both declare ${claim.what}.`;
}

function referredFirst(additions: Addition[]): Addition[] {
  const byTarget = new Map(additions.map((addition) => [addition.target, addition]));
  const [entered, ordered] = [new Set<Addition>(), [] as Addition[]];
  const visit = (addition: Addition | undefined) => {
    if (!addition || entered.has(addition)) return;
    entered.add(addition);
    for (const targets of addition.references.values())
      for (const target of targets.values()) visit(byTarget.get(target));
    ordered.push(addition);
  };
  additions.forEach(visit);
  return ordered;
}

class Planner {
  private readonly additions: Addition[] = [];
  private readonly leftOut: string[] = [];
  /** By class, then by id: a policy and a group may have the same one. */
  private readonly targets = new Map<string, Map<string, VendorObject>>();
  private readonly declared: Declared;

  constructor(
    private readonly account: AccountInventory,
    private readonly planning: Planning,
  ) {
    this.declared = new Declared(account.managed);
    for (const [type, all] of account.inventory) {
      if (type.shape === "object") this.targets.set(type.name, this.targetsOf(type, all));
    }
  }

  plan(): ImportPlan {
    for (const [type, all] of this.account.inventory) {
      const names = new UniqueNames("-", this.planning.namesInUse?.(type));
      const owned = all.map((found) => ({ found, owner: this.ownerOf(type, found.id) }));
      for (const { found, owner } of owned.sort((a, b) => byTitle(a.owner, b.owner))) {
        const candidate = { ...owner, className: owner.type.name, onlyIfNamed: type.importsOnlyIfNamed };
        if (!this.planning.selection.includes(candidate)) continue;
        const spec = type.shape === "object" ? this.objectSpec(found, owner) : this.partSpec(type, found, owner);
        if (spec) this.add(type, spec, owner, names, found.listed);
      }
    }
    return { account: this.account, additions: referredFirst(this.additions), leftOut: this.leftOut };
  }

  private targetsOf(type: ResourceType, all: Found[]): Map<string, VendorObject> {
    const managed = this.account.managed.filter((resource) => resource.type === type);
    const urns = new Map(managed.map(({ id, urn }) => [id, urn]));
    return new Map(
      all.map(({ id, spec, builtIn = false }) => {
        const name = spec[type.nameField ?? ""];
        const title = typeof name === "string" ? name : type.noun;
        return [id, { type, id, title, builtIn, urn: urns.get(id) }];
      }),
    );
  }

  private find(classes: string[] | undefined, id: string): VendorObject | undefined {
    return classes?.map((className) => this.targets.get(className)?.get(id)).find(Boolean);
  }

  /** An object itself, or the one that a part belongs to. */
  private ownerOf(type: ResourceType, id: string): VendorObject {
    const { shape, name, fields, idField = "" } = type;
    const owner = this.find(shape === "object" ? [name] : fields[idField]?.refersTo, id);
    return owner ?? { type, id, title: id, builtIn: false };
  }

  private leaveOut(what: string, { type: { vendor, noun }, title, id }: VendorObject, reason: string): undefined {
    const shownId = id === title ? "" : ` (id ${id})`;
    this.leftOut.push(`${what}${vendor.title} ${noun} ${quote(title)}${shownId}: ${reason}`);
  }

  /** Why a preview would refuse these arguments, each of which is valid by itself. */
  private refusal(type: ResourceType, id: string, spec: Values): string | undefined {
    if (!survivesEngine(id)) return "its id holds a character that Pulumi cannot store.";
    const [conflict] = this.declared.conflicts(type, spec);
    return conflict ? conflictReason(conflict) : type.rules?.(spec, undefined)[0]?.reason;
  }

  private objectSpec(found: Found, target: VendorObject): Values | undefined {
    if (target.builtIn || target.urn) return undefined;
    const { spec, faults } = expressObject(target.type, found.spec);
    const refusal = spec ? this.refusal(target.type, found.id, spec) : faults[0];
    if (refusal) return this.leaveOut("", target, refusal);
    for (const fault of faults) this.leaveOut("one argument of ", target, fault);
    return spec;
  }

  private partSpec(type: ResourceType, { id, spec: held }: Found, owner: VendorObject): Values | undefined {
    const { name, fields, idField = "", entriesField = "" } = type;
    const field = fields[entriesField] as Field;
    const specOf = (tree: GrantTree) => ({ [idField]: id, [entriesField]: field.load(tree) });
    const entries = Object.entries(field.store(held[entriesField]) as GrantTree).sort(([a], [b]) => byCodePoint(a, b));
    const kept = entries.filter(([key, grants]) => {
      const alone = specOf({ [key]: grants });
      const fault = faultOf(entriesField, field, alone[entriesField]);
      const conflicts = fault ? [] : this.declared.conflicts(type, alone);
      // Another class manages this very entry, as a user's own list of roles does.
      if (conflicts.some(({ claim }) => claim.key === partKeys.entry(name, id, key))) return false;
      const reason = fault ?? (conflicts[0] && conflictReason(conflicts[0]));
      if (reason) this.leaveOut(`${quote(key)} of `, owner, reason);
      return !reason;
    });
    if (kept.length === 0) return undefined;
    const spec = { [idField]: id, [entriesField]: inFixedOrder(field, field.load(Object.fromEntries(kept))) };
    const refusal = faultOf(idField, fields[idField] as Field, id) ?? this.refusal(type, id, spec);
    return refusal ? this.leaveOut(`the ${entriesField} of `, owner, refusal) : spec;
  }

  private add(type: ResourceType, spec: Values, owner: VendorObject, names: UniqueNames, held?: ListedEntry[]): void {
    const { profile } = this.account;
    // Two profiles' modules, each written without a stack, may end up in one program.
    const name = names.take((profile ? `${profile}-` : "") + resourceName(owner.title, type.noun));
    const references = Object.entries(type.fields).flatMap(([field, { refersTo }]) => {
      if (!refersTo || spec[field] === undefined) return [];
      const targets = [spec[field] as string | string[]].flat().flatMap((id) => this.find(refersTo, id) ?? []);
      return [[field, new Map(targets.map((target) => [target.id, target]))] as const];
    });
    this.declared.add(type, spec, labelOf(type, name));
    const kept = new Set(listedIn(type, spec));
    this.additions.push({
      listed: held?.filter((entry) => kept.has(entry.name)),
      type,
      id: owner.id,
      name,
      spec: { ...spec, ...(profile && { profile }) },
      target: type.shape === "object" ? owner : undefined,
      references: new Map(references),
    });
  }
}

/** Decides what to declare of an account, and under which names. */
export function planImport(account: AccountInventory, planning: Planning): ImportPlan {
  return new Planner(account, planning).plan();
}
