import type { Claim, Claims } from "./claims/claim";
import type { Problem } from "./errors";
import type { Fields, Values } from "./fields";
import type { Patience } from "./patience";
import type { Vendor } from "./vendor";

/** What one resource is given while the provider works on it. */
export interface Context<Api = unknown> {
  api: Api;
  /** What the other resources of the program declare. */
  claims: Claims;
  patience: Patience;
  /** Names the resource by itself. */
  warn(message: string): void;
}

/** Something that exists at the vendor. */
export interface Found<Spec = Values> {
  id: string;
  /** Every field but the options. */
  spec: Spec;
  /** It belongs to the vendor: it can be read and bound, never changed. */
  builtIn?: boolean;
}

export interface State<Spec = Values> {
  /** The declared fields, as the vendor last showed them. */
  spec: Spec;
  /** The entries that the program listed, which a refresh may have found missing or joined by strangers. */
  listed?: string[];
}

/** What a write would turn into what. Fields that it leaves alone are in neither. */
export interface Plan {
  before: Values;
  after: Values;
}

/** What any definition may add. `spec` is partial because it lacks whatever is unknown or invalid. */
export interface Hooks<Api, Spec> {
  /** Rules that span fields, or compare with the last deployment. They send no request. */
  rules?(spec: Partial<Spec>, old: Partial<Spec> | undefined): Problem[];
  /** Checks a new or changed resource against the vendor's catalogues. */
  validate?(context: Context<Api>, spec: Partial<Spec>, old: Partial<Spec> | undefined): Promise<Problem[]>;
  claims?(spec: Partial<Spec>): Claim[];
  /** The objects that this resource waits for if the program declares them: their class, and their folded names. */
  needs?(spec: Partial<Spec>): { className: string; names: string[] };
}

/**
 * A resource, described once for the provider, `get`, import and audit.
 * Vendors make one with `defineResource`, `definePart` or `defineBinding`.
 */
export interface Description extends Hooks<unknown, Values> {
  vendor: Vendor;
  /** The class name. */
  name: string;
  /** Such as `role`. */
  noun: string;
  /** An `object` is a whole thing at the vendor; a `part` manages some entries of one; a `binding` is a part of members. */
  shape: "object" | "part" | "binding";
  fields: Fields;
  /** The field that holds the id. Changing it replaces the resource. */
  idField?: string;
  /** The field that people know an object by. */
  nameField?: string;
  /** The field that holds a part's entries. */
  entriesField?: string;
  /** Outputs that are made from one text field. */
  derived?: Record<string, { from: string; value(text: string): string }>;
  /** The id of a new object when the program gives none. */
  defaultId?(this: void, resourceName: string): string;

  /** Whether a create would collide with something. `vacated` is an id that will be deleted before it. */
  collisions?(context: Context, spec: Values, vacated?: string): Promise<Problem[]>;
  /** Only reads. Throws if the write would be refused. `id` and `state` are absent before a create. */
  plan(context: Context, spec: Values, open: string[], id?: string, state?: State): Promise<Plan>;
  /** What the vendor holds for the fields and entries that `state` manages, or for all. `undefined` means gone. */
  observe(context: Context, id: string, state?: State, fresh?: boolean): Promise<Found | undefined>;
  create(context: Context, spec: Values): Promise<string>;
  update(context: Context, id: string, spec: Values, state: State): Promise<void>;
  remove(context: Context, id: string, state: State): Promise<void>;
  /** Everything of this kind that the vendor holds. */
  inventory(api: unknown): Promise<Found[]>;
}

/** Such as `mparticle:CustomRole`. State stores it. */
export function typeOf({ vendor, name }: Description): string {
  return `${vendor.name}:${name}`;
}

export function labelOf({ vendor, name }: Description, resourceName: string): string {
  return `${vendor.name}.${name} ${JSON.stringify(resourceName)}`;
}
