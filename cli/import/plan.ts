import { partKeys } from "../../provider/core/define/part";
import { type Description, type Found, labelOf, type ListedEntry } from "../../provider/core/description";
import type { Field, Values } from "../../provider/core/fields";
import { byCodePoint, type GrantTree } from "../../provider/core/grants";
import { listedIn } from "../../provider/core/state";
import { quote } from "../../provider/core/wording";
import type { Account } from "./account";
import { type Conflict, Declared } from "./declared";
import { expressObject, faultOf, inFixedOrder, survivesEngine } from "./expressible";
import { resourceName, UniqueNames } from "./names";
import type { Selection } from "./selection";

/** An object at the vendor, whether or not it is imported. */
export interface Target {
  description: Description;
  id: string;
  /** What people know it by. */
  title: string;
  builtIn: boolean;
  /** Set if the stack manages it already. */
  urn?: string;
}

/** A resource to declare. */
export interface Addition {
  description: Description;
  id: string;
  name: string;
  /** Its arguments, with plain ids. */
  spec: Values;
  /** What a part's entries stand for. */
  listed?: ListedEntry[];
  /** The object that it is. A part has none. */
  target?: Target;
  /** For each field that refers to other objects, those objects by id. */
  references: Map<string, Map<string, Target>>;
}

export interface Plan {
  account: Account;
  /** Each comes after those it refers to, unless they refer to each other. */
  additions: Addition[];
  /** A line for each thing that cannot be declared. */
  leftOut: string[];
}

export interface Planning {
  selection: Selection;
  /** The resource names of a class that the stack uses. */
  namesInUse?: (description: Description) => string[];
}

const order = new Intl.Collator("en", { numeric: true }).compare;

function byTitle(a: Target, b: Target): number {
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
  private readonly targets = new Map<string, Map<string, Target>>();
  private readonly declared: Declared;

  constructor(
    private readonly account: Account,
    private readonly planning: Planning,
  ) {
    this.declared = new Declared(account.managed);
    for (const [description, all] of account.inventory) {
      if (description.shape === "object") this.targets.set(description.name, this.targetsOf(description, all));
    }
  }

  plan(): Plan {
    for (const [description, all] of this.account.inventory) {
      const names = new UniqueNames("-", this.planning.namesInUse?.(description));
      const owned = all.map((found) => ({ found, owner: this.ownerOf(description, found.id) }));
      for (const { found, owner } of owned.sort((a, b) => byTitle(a.owner, b.owner))) {
        if (!this.planning.selection.includes({ ...owner, className: owner.description.name })) continue;
        const spec =
          description.shape === "object" ? this.objectSpec(found, owner) : this.partSpec(description, found, owner);
        if (spec) this.add(description, spec, owner, names, found.listed);
      }
    }
    return { account: this.account, additions: referredFirst(this.additions), leftOut: this.leftOut };
  }

  private targetsOf(description: Description, all: Found[]): Map<string, Target> {
    const managed = this.account.managed.filter((resource) => resource.description === description);
    const urns = new Map(managed.map(({ id, urn }) => [id, urn]));
    return new Map(
      all.map(({ id, spec, builtIn = false }) => {
        const name = spec[description.nameField ?? ""];
        const title = typeof name === "string" ? name : description.noun;
        return [id, { description, id, title, builtIn, urn: urns.get(id) }];
      }),
    );
  }

  private find(classes: string[] | undefined, id: string): Target | undefined {
    return classes?.map((className) => this.targets.get(className)?.get(id)).find(Boolean);
  }

  /** An object itself, or the one that a part belongs to. */
  private ownerOf(description: Description, id: string): Target {
    const { shape, name, fields, idField = "" } = description;
    const owner = this.find(shape === "object" ? [name] : fields[idField]?.refersTo, id);
    return owner ?? { description, id, title: id, builtIn: false };
  }

  private leaveOut(what: string, { description: { vendor, noun }, title, id }: Target, reason: string): undefined {
    const shownId = id === title ? "" : ` (id ${id})`;
    this.leftOut.push(`${what}${vendor.title} ${noun} ${quote(title)}${shownId}: ${reason}`);
  }

  /** Why a preview would refuse these arguments, each of which is valid by itself. */
  private refusal(description: Description, id: string, spec: Values): string | undefined {
    if (!survivesEngine(id)) return "its id holds a character that Pulumi cannot store.";
    const [conflict] = this.declared.conflicts(description, spec);
    return conflict ? conflictReason(conflict) : description.rules?.(spec, undefined)[0]?.reason;
  }

  private objectSpec(found: Found, target: Target): Values | undefined {
    if (target.builtIn || target.urn) return undefined;
    const { spec, faults } = expressObject(target.description, found.spec);
    const refusal = spec ? this.refusal(target.description, found.id, spec) : faults[0];
    if (refusal) return this.leaveOut("", target, refusal);
    for (const fault of faults) this.leaveOut("one argument of ", target, fault);
    return spec;
  }

  private partSpec(description: Description, { id, spec: held }: Found, owner: Target): Values | undefined {
    const { name, fields, idField = "", entriesField = "" } = description;
    const field = fields[entriesField] as Field;
    const specOf = (tree: GrantTree) => ({ [idField]: id, [entriesField]: field.load(tree) });
    const entries = Object.entries(field.store(held[entriesField]) as GrantTree).sort(([a], [b]) => byCodePoint(a, b));
    const kept = entries.filter(([key, grants]) => {
      const alone = specOf({ [key]: grants });
      const fault = faultOf(entriesField, field, alone[entriesField]);
      const conflicts = fault ? [] : this.declared.conflicts(description, alone);
      // Another class manages this very entry, as a user's own list of roles does.
      if (conflicts.some(({ claim }) => claim.key === partKeys.entry(name, id, key))) return false;
      const reason = fault ?? (conflicts[0] && conflictReason(conflicts[0]));
      if (reason) this.leaveOut(`${quote(key)} of `, owner, reason);
      return !reason;
    });
    if (kept.length === 0) return undefined;
    const spec = { [idField]: id, [entriesField]: inFixedOrder(field, field.load(Object.fromEntries(kept))) };
    const refusal = faultOf(idField, fields[idField] as Field, id) ?? this.refusal(description, id, spec);
    return refusal ? this.leaveOut(`the ${entriesField} of `, owner, refusal) : spec;
  }

  private add(description: Description, spec: Values, owner: Target, names: UniqueNames, held?: ListedEntry[]): void {
    const { profile } = this.account;
    // Two profiles' modules, each written without a stack, may end up in one program.
    const name = names.take((profile ? `${profile}-` : "") + resourceName(owner.title, description.noun));
    const references = Object.entries(description.fields).flatMap(([field, { refersTo }]) => {
      if (!refersTo || spec[field] === undefined) return [];
      const targets = [spec[field] as string | string[]].flat().flatMap((id) => this.find(refersTo, id) ?? []);
      return [[field, new Map(targets.map((target) => [target.id, target]))] as const];
    });
    this.declared.add(description, spec, labelOf(description, name));
    const kept = new Set(listedIn(description, spec));
    this.additions.push({
      listed: held?.filter((entry) => kept.has(entry.name)),
      description,
      id: owner.id,
      name,
      spec: { ...spec, ...(profile && { profile }) },
      target: description.shape === "object" ? owner : undefined,
      references: new Map(references),
    });
  }
}

/** Decides what to declare of an account, and under which names. */
export function planImport(account: Account, planning: Planning): Plan {
  return new Planner(account, planning).plan();
}
