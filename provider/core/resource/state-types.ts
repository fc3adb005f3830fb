// What state holds for one resource.
import type { Values } from "../fields/field";

/** What state knows of a member or a permission type that a part lists, or of a grant that an object has handed over. */
export interface ListedEntry {
  /** The name, as the program spells it. */
  name: string;
  /** The id that the name resolved to when it was first listed. State of format 1 has no ids. */
  id?: string;
  /** The vendor's own id for the membership, if that cannot be derived from `id`. */
  handle?: string;
  /** When the access ends, as the program gives it. */
  until?: string;
  /** The vendor has confirmed that there is no such account. */
  gone?: true;
  /**
   * The name was listed before its account existed, and has not had the role yet. Until the account is found, `gone` is
   * set too.
   */
  pending?: true;
  /**
   * The entry is no longer listed. It was left in place for another resource, which is not known to have recorded it.
   */
  handedOver?: true;
  /** For an object's grant, the label of the resource that it was left to. */
  leftTo?: string;
}

/** Whether `allowPending` let this address in, and its account has not been found yet. */
export function isWaiting({ gone, pending }: Pick<ListedEntry, "gone" | "pending">): boolean {
  return Boolean(gone && pending);
}

export interface State<Spec = Values> {
  /** The declared fields, as the vendor last showed them. */
  spec: Spec;
  /**
   * The entries that the program listed. After a refresh, `spec` may lack some of them, or have unmanaged entries too.
   */
  listed?: ListedEntry[];
  /** Set while the effect of a failed write is not known. It has the grants that an object may have gained, by field. */
  unconfirmed?: Values;
}
