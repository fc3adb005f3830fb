// A user's role list belongs either to `User.roleIds` or to bindings, never to both.
import { type Claim, type Context, quote } from "../core";

export function noSuchRole(id: string): string {
  return `the site has no role with the id ${quote(id)}. periscope.getRole({ name }) gives a role's id.`;
}

export function roleListClaim(subject: string, by: "User" | "binding"): Claim {
  return {
    key: `roles/${subject}`,
    what: `the roles of ${subject} (use roleIds or bindings, not both)`,
    shared: by === "binding",
  };
}

/** Finds a conflict that is visible only after an id and an email are known to be the same user. */
export async function roleListConflict(
  { claims }: Context,
  otherSpelling: string,
  by: "User" | "binding",
): Promise<string | undefined> {
  const claim = roleListClaim(otherSpelling, by);
  const conflictingResource = await claims.conflictingResource(claim);
  return (
    conflictingResource &&
    `this resource and ${conflictingResource} both declare ${claim.what}. Keep it in one of them.`
  );
}
