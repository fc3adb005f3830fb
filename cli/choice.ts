import type { Vendor } from "../provider/core";
import {
  didYouMean,
  givenSettings,
  listing,
  mapValues,
  profileName,
  quote,
  RbacError,
  Session,
} from "../provider/core";
import { vendors } from "../provider/vendors";
import type { StackConfig } from "./stack";

/** Settings come from a stack's config, if one is given, and then from the environment. */
export function sessionFor(config: StackConfig = {}, print?: (line: string) => void, project?: string): Session {
  return new Session({ config: mapValues(config, ({ value }) => value), env: process.env, project, print });
}

export function hasCredentials(session: Session, vendor: Vendor, profile?: string): boolean {
  return givenSettings(session, vendor, profile).some(({ isSecret }) => isSecret);
}

const ESC_HINT = "If credentials are in an ESC environment's variables, run this command under `pulumi env run`.";

export interface LeftOut {
  vendor: string;
  reason: "no credentials" | "not named";
}

/** Every vendor that a command does not look at, given the names on its command line. */
export function leftOutOf(chosen: Vendor[], names: string[]): LeftOut[] {
  return vendors
    .filter((vendor) => !chosen.includes(vendor))
    .map(({ name }) => ({ vendor: name, reason: names.length > 0 ? "not named" : "no credentials" }));
}

/** The user did not choose to leave these vendors out, and may have credentials that this command cannot see. */
export function noCredentialsNote(leftOut: LeftOut[]): string[] {
  const names = leftOut.filter(({ reason }) => reason === "no credentials").map(({ vendor }) => vendor);
  return names.length > 0 ? [`No credentials were found for ${names.join(", ")}. ${ESC_HINT}`] : [];
}

/** The vendors that are named, or else all that have credentials. */
export function chooseVendors(session: Session, names: string[], profile?: string): Vendor[] {
  const known = vendors.map(({ name }) => name);
  const badProfile = profile === undefined ? undefined : profileName.safeParse(profile).error?.issues[0];
  if (badProfile) throw new RbacError(`--profile ${badProfile.message}.`);
  for (const name of names.filter((given) => !known.includes(given))) {
    throw new RbacError(`${quote(name)} is not a vendor. ${didYouMean(name, known, `Use one of ${listing(known)}.`)}`);
  }
  const chosen = vendors.filter((vendor) =>
    names.length > 0 ? names.includes(vendor.name) : hasCredentials(session, vendor, profile),
  );
  if (chosen.length > 0) return chosen;
  throw new RbacError(
    `No vendor has credentials${profile ? ` for the profile ${quote(profile)}` : ""}.\n` +
      `Name a vendor to see which settings it needs. They come from the environment and, with --stack, from that stack's config.\n${ESC_HINT}`,
  );
}
