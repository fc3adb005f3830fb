// What one write would do, as data. The preview's warnings, the plan and the guard of `saas-rbac apply` all use it.
import type { Fact } from "../fields/changes";
import type { Values } from "../fields/field";
import type { ListedEntry, State } from "./state-types";

/** One create, update or deletion whose effect is wanted. */
export interface WriteQuery {
  op: "create" | "update" | "delete";
  /** The id in state. A create has none. */
  id?: string;
  /** The arguments, without their unknown parts. A deletion has none. */
  spec: Values;
  /** The arguments that are unknown in whole or in part. */
  unknownFields: string[];
  /** The arguments that name a role which this run will create. `spec` has a placeholder for the id of that role. */
  newRoleFields: string[];
  /** For a create, the state of the resource that it replaces. */
  state?: State;
  /**
   * The write follows at once, so the prediction must not reuse an earlier read, and the vendor's dry run is not
   * needed.
   */
  isImminent?: boolean;
}

/** A holder of a role, under every spelling that is known. */
export interface Holder {
  id: string;
  names: [string, ...string[]];
}

/** A member or a permission type that a part no longer wants. */
export interface Release extends Holder {
  /** The grants that are removed with a permission type. A member has none. */
  grants: Fact[];
  /** The role that a member gets instead. */
  successor?: string;
  /** The vendor's list does not show the entry. It is removed anyway, because that list may be incomplete. */
  isUnseen?: boolean;
  /** The keys under which another resource would claim it. */
  claimKeys: string[];
  /** The label of another resource that claims the entry. If there is one, the entry stays. */
  otherClaimant?: string;
}

/** A member with an end date, who gets another role when that date passes. */
export interface LaterFallback extends Holder {
  roleId: string;
  until: string;
}

export interface Effect {
  /**
   * The id of the object, or of the role that a part belongs to. It is a placeholder for a new object, and absent if it
   * is unknown.
   */
  id?: string;
  /** The write creates the object. */
  isNew?: boolean;
  /** What the object is called after the write, if that is known. */
  name?: string;
  /** The grants that the resource's fields hold before the write. */
  grantsBefore: string[];
  gained: Fact[];
  /**
   * The facts that the write removes, apart from those in `released`. A fact in one of `unknownFields` may stay after
   * all.
   */
  lost: Fact[];
  /** The grants that the vendor added by itself, and that are removed together with the grant that implied them. */
  impliedLost: Fact[];
  /** The members who get the role. A user whom this run will create has their name as their id. */
  given: Holder[];
  /** The addresses that start to wait for an account, each with the address that was perhaps meant. */
  startsWaiting?: { name: string; nearMiss?: string }[];
  released: Release[];
  /** The fallback roles that the write sets up or brings forward. `expire` gives them with no further plan. */
  laterFallbacks?: LaterFallback[];
  /** What a part lists after the write. */
  listed?: ListedEntry[];
  /** The keys under which a part claims those entries, once it knows their ids. */
  claimKeys?: string[];
  unknownFields: string[];
  /** The reasons why parts of the write would be refused. The other fields leave those parts out. */
  refusals: string[];
  /** The new names for which the vendor has no account. They are among the refusals. */
  withoutAccount?: string[];
  /** The refusals that are mistakes in the program, as one message. It fails `pulumi preview`. */
  mistake?: string;
  /** Set if the object is deleted. It throws if that would be refused, given who holds it once the other steps are done. */
  checkDeletion?: (holdersThen: (now: Holder[]) => Holder[]) => Promise<void>;
}

export const NO_EFFECT: Effect = {
  grantsBefore: [],
  gained: [],
  lost: [],
  impliedLost: [],
  given: [],
  released: [],
  unknownFields: [],
  refusals: [],
};

/** The members and permission types that the write takes away. */
export function takenBy({ released }: Effect): Release[] {
  return released.filter(({ otherClaimant }) => otherClaimant === undefined);
}

/** Every grant and plain value that the write takes away, apart from what the vendor implied. */
export function lostBy(effect: Effect): Fact[] {
  return [...effect.lost, ...takenBy(effect).flatMap(({ grants }) => grants)];
}

export function grantTexts(facts: Fact[]): string[] {
  return facts.flatMap(({ grant, text }) => (grant ? text : []));
}

/** The grants that the resource's fields hold after the write. */
export function grantsAfter(effect: Effect): string[] {
  const lost = new Set(grantTexts(lostBy(effect)));
  return [...effect.grantsBefore.filter((grant) => !lost.has(grant)), ...grantTexts(effect.gained)];
}
