import type { Context, Description, Found, Hooks } from "../../description";
import type { Fields, SpecOf } from "../../fields";
import type { Vendor } from "../../vendor";

/** A whole thing at the vendor, such as a role. With `fresh`, a read must not come from earlier in the run. */
export interface ObjectDefinition<Api, F extends Fields, Spec = SpecOf<F>>
  extends Hooks<Api, Spec>, Pick<Description, "name" | "noun" | "derived" | "defaultId"> {
  vendor: Vendor<Api>;
  fields: F;
  /** Only where the caller chooses the id. */
  idField?: keyof F & string;
  nameField?: keyof F & string;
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
  /** Who holds it, for people to read. Giving this adds the `forceDestroy` argument. */
  holders?(api: Api, id: string): Promise<string[]>;
  /** The last word on what an update sets. `previous` is what state has. */
  adjust?(
    context: Context<Api>,
    id: string,
    wanted: Partial<Spec>,
    held: Spec,
    previous: Partial<Spec>,
  ): Promise<Partial<Spec>>;
  /** Asks the vendor whether it would accept the write, without making it. */
  rehearse?(context: Context<Api>, wanted: Partial<Spec>, existing?: Found<Spec>): Promise<void>;
}
