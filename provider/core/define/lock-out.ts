import { RbacError } from "../base/errors";
import type { Vendor } from "../session/vendor";

/**
 * The error for a change that would remove access from the credential in use. `lead` must end with the name of the
 * credential's user, and `alternative` is a sentence.
 */
export function lockOutError({ lockOutAdvice }: Vendor, lead: string, alternative?: string): RbacError {
  const advice = [lockOutAdvice ?? "Make this change with another credential.", alternative].filter(Boolean).join(" ");
  return new RbacError(`${lead}: that is the credential in use, and it could lock itself out.\n${advice}`);
}
