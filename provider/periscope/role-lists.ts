// A user's role list belongs either to `User.roleIds` or to bindings, never to both.
import { BINDING, type Claim, type Context, listing, partKeys, quote } from "../core";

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

/** Finds the conflict that shows only once an id and an email are known to be one user. */
export async function roleListRival(
  { claims }: Context,
  otherSpelling: string,
  by: "User" | "binding",
): Promise<string | undefined> {
  const claim = roleListClaim(otherSpelling, by);
  const rival = await claims.rival(claim);
  return rival && `this resource and ${rival} both declare ${claim.what}. Keep it in one of them.`;
}

/** Which of these roles a binding gives to the user, who is known by each of `subjects`. */
export async function boundRoles(context: Context, subjects: string[], roleIds: string[]): Promise<string[]> {
  if (roleIds.length === 0) return [];
  const undecided = await context.claims.undecided(
    {
      subjects: subjects.map((subject) => partKeys.anywhere(BINDING, subject)),
      roleId: roleIds.map((roleId) => partKeys.whole(BINDING, roleId)),
    },
    BINDING,
  );
  const bound: string[] = [];
  for (const roleId of roleIds) {
    if (await context.claims.keeper(subjects.map((subject) => partKeys.entry(BINDING, roleId, subject))))
      bound.push(roleId);
  }
  if (bound.length < roleIds.length && undecided.length > 0) {
    context.warn(
      `there may be a gap in access for ${subjects[0]}: what ${listing(undecided)} declares is not known yet. ` +
        "If a role is moving there, give that resource plain values.",
    );
  }
  const lost = roleIds.filter((roleId) => !bound.includes(roleId));
  if (lost.length > 0) await context.claims.warnIfBlind(`role ${listing(lost)}`);
  return bound;
}
