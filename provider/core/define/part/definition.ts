import type { Context, Hooks } from "../../description";
import type { Fields, SpecOf } from "../../fields";
import type { GrantTree } from "../../grants";
import type { Vendor } from "../../vendor";

/** A member of a role, or a permission type of a policy. */
export interface Entry {
  /** Every spelling that a program may use for it, the most readable first. */
  names: [string, ...string[]];
  /** In stored form. */
  grants: true | GrantTree;
}

export interface Change<E> {
  /** Every listed entry, in stored form. */
  wanted: GrantTree;
  /** The keys of the listed entries that the vendor does not hold as listed. */
  missing: string[];
  drop: E[];
}

/** Some entries of an object that other resources, stacks and people also edit. Its id is that object's. */
export interface PartDefinition<Api, F extends Fields, E extends Entry, Spec = SpecOf<F>> extends Hooks<Api, Spec> {
  vendor: Vendor<Api>;
  name: string;
  /** What the entries belong to, such as `role`. */
  noun: string;
  fields: F;
  idField: keyof F & string;
  entriesField: keyof F & string;
  /** An entry can be in only one object at a time, so adding it to one takes it from another. */
  single?: boolean;
  /** Its writes go through a shared document, which reads them back. */
  shared?: boolean;

  /** The ids of all the objects that can have entries. */
  parents(api: Api): Promise<string[]>;
  /** `undefined` only when the object is certainly gone. */
  read(api: Api, id: string, fresh: boolean): Promise<E[] | undefined>;
  /** Whether dropping an entry would leave it where it is, so that there is nothing to do. */
  stays?(id: string, entry: E, spec: Partial<Spec>): boolean;
  /** Throws if these entries must not be dropped. Runs in the preview, and again before any write. */
  vetDrop?(context: Context<Api>, id: string, drop: E[], spec: Partial<Spec>): Promise<void>;
  write(context: Context<Api>, id: string, change: Change<E>, spec: Partial<Spec>): Promise<void>;
}

/** The keys under which parts claim things. Other resources use them to agree or conflict with a part. */
export const partKeys = {
  whole: (className: string, id: string) => `part/${className}/${id}`,
  entry: (className: string, id: string, key: string) => `entry/${className}/${id}/${key}`,
  anywhere: (className: string, key: string) => `anywhere/${className}/${key}`,
};
