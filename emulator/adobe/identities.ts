import type { AdobeUser } from "./state";

type Identity = Pick<AdobeUser, "email" | "type" | "domain">;

const adobeId = "AdobeID";

export function typeOf({ type, domain = adobeId }: Identity): NonNullable<AdobeUser["type"]> {
  return type ?? (domain === adobeId ? "adobeID" : "federatedID");
}

export function domainOf({ email, domain }: Identity): string {
  return domain ?? email.slice(email.lastIndexOf("@") + 1);
}

/** What a user's id ends in, and what the look-up's `domain` must name to pick them. */
export function directoryOf(user: Identity): string {
  return typeOf(user) === "adobeID" ? adobeId : domainOf(user);
}
