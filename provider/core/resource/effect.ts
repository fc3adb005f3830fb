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
  /** The write follows at once, so nothing may come from an earlier read, and the vendor's dry run is not needed. */
  isImminent?: boolean;
}

/** A holder of a role, under every spelling that is known. */
export interface Holder {
  id: string;
  names: [string, ...string[]];
}

/** A member or a permission type that a part no longer wants. */
export interface Release extends Holder {
  /** The grants that go with it. A member has none. */
  grants: Fact[];
  /** The role that a member gets instead. */
  successor?: string;
  /** The vendor's list does not show it. It is removed all the same, since that list may be incomplete. */
  isUnseen?: boolean;
  /** The keys under which another resource would claim it. */
  claimKeys: string[];
  /** The label of a resource that claims it. If there is one, it stays. */
  keeper?: string;
}

export interface Effect {
  /** The object, or the role that a part belongs to. It is a placeholder for a new one, and absent if it is unknown. */
  id?: string;
  /** The write creates the object. */
  isNew?: boolean;
  /** What the object is called after the write, if that is known. */
  name?: string;
  /** The grants that the resource's fields hold before the write. */
  grantsBefore: string[];
  gained: Fact[];
  /** A fact in one of `unknownFields` may stay after all. What goes with a release is not here. */
  lost: Fact[];
  /** Grants that the vendor added by itself, and that go with what implied them. */
  impliedLost: Fact[];
  /** Those who get the role. Somebody whom this run will create has their name for an id. */
  given: Holder[];
  /** The addresses that start to wait for an account, each with the address that was perhaps meant. */
  startsWaiting?: { name: string; nearMiss?: string }[];
  released: Release[];
  /** What a part lists after the write. */
  listed?: ListedEntry[];
  /** The keys under which a part claims those entries, once it knows their ids. */
  claimKeys?: string[];
  unknownFields: string[];
  /** Why some of the write would be refused. What is refused is not among the rest. */
  refusals: string[];
  /** The new names for which the vendor has no account. They are among the refusals. */
  withoutAccount?: string[];
  /** Those refusals that are mistakes in the program, as one message. It fails `pulumi preview`. */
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
  return released.filter(({ keeper }) => keeper === undefined);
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
