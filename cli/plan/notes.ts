// What a reviewer should know beside the changes themselves.
import { listing } from "../../provider/core";
import type { Difference } from "../access/difference";
import type { AccountSteps } from "./accounts";
import type { Outcome } from "./outcomes";

/** A date that was mistyped into the past gives nothing, and so would not show as a change. */
export function notesOnEnds(outcomes: Outcome[]): string[] {
  return outcomes.flatMap(({ step: { type, label, isSecret }, ended = [] }) => {
    if (ended.length === 0) return [];
    const entries = ended.map(({ name, until }) => `${name} until ${until}`);
    const what = isSecret(type.entriesField ?? "") ? "a secret subject with an end date" : listing(entries);
    const dates = ended.length > 1 ? "Those dates have" : "That date has";
    return `${label} lists ${what}. ${dates} already passed, so it gives no access.`;
  });
}

export function notesOnHolders(accounts: AccountSteps[], { roles }: Difference): string[] {
  const notes = accounts.flatMap(({ id, target: { vendor }, plan }) => {
    const changed = roles.filter(({ account, holderCount }) => account === id && holderCount === null);
    const deletes = changed.some(({ change }) => change === "deleted");
    return [
      ...(changed.length > 0
        ? [`${vendor.title} does not report who holds a role, so its changes are shown by role.`]
        : []),
      ...(deletes ? [`${vendor.title} refuses to delete a role that someone holds.`] : []),
      ...(plan?.gaps ?? []),
    ];
  });
  return [...new Set(notes)];
}
