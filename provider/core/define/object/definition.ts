import type { Fields, SpecOf } from "../../fields/field";
import type { Context, Found, Hooks, ResourceType } from "../../resource/resource-type";
import type { Vendor } from "../../session/vendor";
import type { Member } from "../binding/definition";

/** What the deletion of a role has to know of those who hold it. */
export interface Holders<Api> {
  /** From a fresh read. */
  list(api: Api, id: string): Promise<Member[]>;
  /** For people to read. Default: the member's first name. */
  nameOf?(this: void, member: Member): string;
  /** The subjects that the credential in use acts as, if it can hold a role. Not even `forceDestroy` takes one from it. */
  self?(api: Api): Promise<string[]>;
  /** Why the vendor refuses to delete it while it is held, if its documents say so. */
  vendorRefusal?: string;
  /** For a vendor that may refuse to delete a held role, with one of these statuses. */
  unassign?: { statuses: number[]; send(api: Api, id: string, members: Member[]): Promise<void> };
}

/** A list of ids that the program may replace with bindings, such as a user's roles. */
export interface Memberships<Api, Spec, Key> {
  field: Key;
  /** Every subject by which a binding may list the object. */
  subjects(id: string, spec: Partial<Spec>): string[];
  /** Throws if these must not be taken from it. */
  checkRemoval?(api: Api, held: Spec, roleIds: string[]): void;
}

/** A whole thing at the vendor, such as a role. With `fresh`, a read must not come from earlier in the run. */
export interface ObjectDefinition<Api, F extends Fields, Spec = SpecOf<F>, Key = keyof F & string>
  extends Hooks<Api, Spec>, Pick<ResourceType, "name" | "noun" | "derived" | "defaultId" | "importsOnlyIfNamed"> {
  vendor: Vendor<Api>;
  fields: F;
  /** Only where the caller chooses the id. */
  idField?: Key;
  nameField?: Key;
  /** The vendor refuses a second object of the same name. */
  uniqueNames?: boolean;
  /** Its writes go through a shared document, which guards them and reads them back. */
  shared?: boolean;
  /** A write sends undeclared fields too, so those are read back as well. */
  writesWhole?: boolean;
  /** It is a person's account, which single sign-on may delete at any time. Its grants are their access. */
  isAccount?: boolean;

  /** `undefined` only when it is certainly gone. With `only`, a field that costs a request is needed only if named. */
  read(api: Api, id: string, fresh: boolean, only?: string[]): Promise<Found<Spec> | undefined>;
  /** Adds the declared entries that the vendor implies and `read` leaves out, so that they are no drift. */
  asDeclared?(context: Context<Api>, held: Spec, declared: Partial<Spec>): Promise<Spec>;
  list(api: Api): Promise<Found<Spec>[]>;
  /** The id of the object that a create would collide with. */
  find?(api: Api, spec: Partial<Spec>, fresh: boolean): Promise<string | undefined>;
  /** Makes the object with one request. `update` then sets whatever did not come with it. */
  create?(this: void, context: Context<Api>, spec: Spec): Promise<string>;
  /** In place of `create` and `remove`, for something that always exists: its id. */
  adopt?(this: void, api: Api): Promise<string>;
  /** `wanted` has the fields to set, emptied ones included. Each try gets a fresh `held`. */
  update(context: Context<Api>, id: string, wanted: Partial<Spec>, held: Spec): Promise<void>;
  remove?(this: void, context: Context<Api>, id: string, spec: Partial<Spec>): Promise<void>;
  /** Throws if it must not be deleted. Sends no request. */
  checkRemoval?(api: Api, id: string, spec: Partial<Spec>): void;
  /** Giving this adds the `forceDestroy` argument. */
  holders?: Holders<Api>;
  /** A role that moves from this list to a binding stays, and state remembers it for as long as it may have to revoke it. */
  memberships?: Memberships<Api, Spec, Key>;
  /** Corrects what an update sets. `previous` is what state has. */
  adjust?(
    context: Context<Api>,
    id: string,
    wanted: Partial<Spec>,
    held: Spec,
    previous: Partial<Spec>,
  ): Promise<Partial<Spec>>;
  /** Asks the vendor whether it would accept the write, without making it. `wanted` lacks the `unknownFields`. */
  dryRun?(
    context: Context<Api>,
    wanted: Partial<Spec>,
    existing: Found<Spec> | undefined,
    unknownFields: string[],
  ): Promise<void>;
}
