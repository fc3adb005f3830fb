// What state holds for one resource.
import type { Values } from "../fields/field";

/** What state knows of a member or a permission type that a part lists, or of a grant that an object has handed over. */
export interface ListedEntry {
  /** As the program spells it. */
  name: string;
  /** What the name stood for when it was first listed. Format 1 has none. */
  id?: string;
  /** The vendor's address of the membership, where the id does not tell it. */
  handle?: string;
  /** When the access ends, as the program gives it. */
  until?: string;
  /** The vendor has confirmed that there is no such account. */
  gone?: true;
  /** It was listed before its account existed, and has not had the role yet. Until the account is found, `gone` is set too. */
  pending?: true;
  /** No longer listed, but left in place for another resource, whose state was not seen to have it. */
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
  /** The entries that the program listed, which a refresh may have found missing or joined by strangers. */
  listed?: ListedEntry[];
  /** Set while the effect of a failed write is not known. It has the grants that an object may have gained, by field. */
  unconfirmed?: Values;
}
