import type { Fields, SpecOf } from "../../fields/field";
import type { GrantTree } from "../../fields/grants";
import type { Context, Hooks, ListedEntry } from "../../resource/resource-type";
import type { Vendor } from "../../session/vendor";

/** Which member of a role, or which permission type of a policy, something is. */
export interface Identity {
  /** The one of `names` that never comes to mean anything else. */
  id: string;
  /** Every spelling that a program may use for it now, the most readable first. */
  names: [string, ...string[]];
  /** The vendor's address of the membership, where the id does not tell it. State keeps it. */
  handle?: string;
}

export interface Entry extends Identity {
  /** In stored form. */
  grants: true | GrantTree;
  /** The list lacks it. It is `held` if a read by its id says so, and `perhaps` held if nothing can tell. */
  unlisted?: "held" | "perhaps";
}

/** What to send. */
export interface EntryWrites {
  /** Every listed entry. */
  wanted: Entry[];
  /** Those of them that the vendor does not hold as listed. */
  missing: Entry[];
  drop: Entry[];
}

/** Why entries could not be written, by their ids. */
export type Failures = Map<string, unknown>;

/** What a listed name stands for. */
export type Resolution =
  | { kind: "found"; identity: Identity }
  /** It was listed before, and the vendor confirms that it no longer exists. */
  | { kind: "gone" }
  /** It has no account yet, and may wait for one. With `isUnchecked`, it was waiting before and the look-up failed. */
  | { kind: "pending"; nearMiss?: string; isUnchecked?: boolean }
  /** It is not held as listed, and stays so, because this write only revokes. */
  | { kind: "drifted" }
  /** This run is going to make it. */
  | { kind: "awaited" }
  /** A `mistake` is the program's, and fails the preview. A `trouble` fails only this entry, at the write. */
  | { kind: "mistake" | "trouble"; error: unknown; hasNoAccount?: boolean };

export interface NameQuery {
  /** Absent while the object is yet to be made. */
  id?: string;
  held: Entry[];
  names: string[];
  previous: ListedEntry[];
  step: "observe" | "plan" | "write";
  /** A binding's argument of that name. */
  allowPending: boolean;
}

/** Ties names to entries. */
export interface Resolver<Api = unknown> {
  /** The id of a name that needs no look-up. */
  idOf(name: string): string | undefined;
  /** Where the vendor's list shows only ids: the kind of entry, if any, that has both such an id and a name. */
  hiddenKindOf?(nameOrId: string): string | undefined;
  resolve(context: Context<Api>, query: NameQuery): Promise<Map<string, Resolution>>;
  /** The entry that a name which is no longer listed stands for, if it is held or may be. */
  locate(context: Context<Api>, id: string, held: Holdings, listed: ListedEntry): Promise<Entry | undefined>;
  /** Whether this run is going to make anew something that was gone. */
  isComingBack?(context: Context<Api>, name: string): Promise<boolean>;
}

/** An object's entries, as read. */
export interface Holdings {
  entries: Entry[];
  byId: Map<string, Entry>;
  /** Set if the list may have been cut short, so that absence from it proves nothing. */
  doubt?: Error;
}

/** Some entries of an object that other resources, stacks and people also edit. Its id is that object's. */
export interface PartDefinition<Api, F extends Fields, Spec = SpecOf<F>, Key = keyof F & string> extends Hooks<
  Api,
  Spec
> {
  vendor: Vendor<Api>;
  name: string;
  /** What the entries belong to, such as `role`. */
  noun: string;
  fields: F;
  idField: Key;
  entriesField: Key;
  /** An entry can be in only one object at a time, so adding it to one takes it from another. */
  single?: boolean;
  /** Its writes go through a shared document, which reads them back. */
  shared?: boolean;
  /** The likely reason why the vendor accepted a write and did not carry it out. */
  ignoredWriteHint?: string;
  /** Where names need no look-up, `fixedNames` makes one. */
  resolver: Resolver<NoInfer<Api>>;

  /** The ids of all the objects that can have entries. */
  parents(api: Api): Promise<string[]>;
  /** `undefined` only when the object is certainly gone. A list that may not be whole is a `CutShortError`. */
  read(api: Api, id: string, fresh: boolean): Promise<Entry[] | undefined>;
  /** The grants of an entry that the vendor may have added by itself, because another one implies them. */
  implied?(this: void, entry: Entry): string[];
  /** The id of the object that a dropped entry goes to. If that is where it is, there is nothing to do. */
  successor?(this: void, entry: Entry, spec: Partial<Spec>): string | undefined;
  /** Those of the missing entries that must not be added. Runs in the preview; `id` is absent for a new object. */
  checkAddition?(context: Context<Api>, id: string | undefined, missing: Entry[]): Promise<Failures>;
  /** Those of the entries that must not be dropped. Runs in the preview, and again before any write. */
  checkRemoval?(context: Context<Api>, id: string, writes: EntryWrites, spec: Partial<Spec>): Promise<Failures>;
  /** Goes on past an entry that fails. `attempt` counts from 1. */
  write(
    context: Context<Api>,
    id: string,
    writes: EntryWrites,
    spec: Partial<Spec>,
    attempt: number,
  ): Promise<Failures>;
}

export function failing(entries: Identity[], error: unknown): Failures {
  return new Map(entries.map(({ id }) => [id, error]));
}

/** For entries whose names always mean the same. */
export function fixedNames<Api>(identify: (name: string) => Identity): Resolver<Api> {
  return {
    idOf: (name) => identify(name).id,
    resolve: (_context, { names }) =>
      Promise.resolve(new Map(names.map((name) => [name, { kind: "found", identity: identify(name) }]))),
    locate: (_context, _id, held, { name }) => Promise.resolve(held.byId.get(identify(name).id)),
  };
}

/** The class that gives a role to subjects, at every vendor. */
export const BINDING = "RoleSubjectBinding";

/** The keys under which parts claim things. Other resources use them to agree or conflict with a part. */
export const partKeys = {
  whole: (className: string, id: string) => `part/${className}/${id}`,
  entry: (className: string, id: string, key: string) => `entry/${className}/${id}/${key}`,
  anywhere: (className: string, key: string) => `anywhere/${className}/${key}`,
};
