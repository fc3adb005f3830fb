import { RbacError } from "../base/errors";
import type { Vendor } from "../session/vendor";

/** Refuses to take access from the credential in use. `lead` ends by naming its holder, and `alternative` is a sentence. */
export function lockOutError({ lockOutAdvice }: Vendor, lead: string, alternative?: string): RbacError {
  const advice = [lockOutAdvice ?? "Make this change with another credential.", alternative].filter(Boolean).join(" ");
  return new RbacError(`${lead}: that is the credential in use, and it could lock itself out.\n${advice}`);
}
