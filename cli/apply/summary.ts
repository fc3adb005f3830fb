// What `apply` says at its end, and its exit code.
import { section } from "../plan/formats/table";
import type { Planned } from "../plan/plan";
import { hasFailed } from "../plan/result";
import { resourceIn, type StepNote } from "../plan/step-note";
import { heldBackIn, heldBackText } from "./held-back";
import type { UpdateResult } from "./update";

export interface Summary {
  text: string;
  exitCode: 0 | 1 | 2;
}

const lines = (notes: StepNote[]) => [...new Set(notes.map(({ urn, reason }) => `${resourceIn(urn)}: ${reason}`))];

export function summaryOf(
  planned: Planned,
  result: UpdateResult,
  wasReviewed: boolean,
  clean: (text: string) => string,
): Summary {
  const { plan, outcomes } = planned;
  const urns = new Map(outcomes.map(({ step }) => [step.key, step.urn]));
  const urnOf = (resource: string) => urns.get(resource) ?? "";
  const reported = (kind: "refused" | "failed" | "unreadable", op: string) =>
    result.reports.flatMap(({ resource, [kind]: reason, op: own, causes }) =>
      reason === undefined || own !== op ? [] : { urn: urnOf(resource), reason, causes: causes ?? [reason] },
    );
  const unread = plan.accounts.filter(({ status }) => status === "failed");
  const predicted = new Set(plan.refused.map(({ urn }) => urn));
  const inUnreadAccounts = new Set(
    planned.accounts.flatMap((account) => (account.plan ? [] : account.outcomes.map(({ step }) => step.urn))),
  );
  const isNew = ({ urn }: StepNote) => !predicted.has(urn) && !inUnreadAccounts.has(urn);
  const refused = [...plan.refused, ...reported("refused", "write").filter(isNew)];
  const deletedObjects = new Set(
    outcomes.flatMap(({ step }) => (step.op === "delete" && step.type.shape === "object" ? step.urn : [])),
  );
  const wasPredicted = (cause: string) => plan.refused.some(({ reason }) => reason.includes(cause));
  // A step that the plan listed as refused has only done what was expected, unless it could not revoke something else.
  // An object is deleted whole or not at all, so there the wording does not matter: the holders may be named otherwise.
  const failed = reported("failed", "write").filter(
    ({ urn, causes }) => !(predicted.has(urn) && (deletedObjects.has(urn) || causes.every(wasPredicted))),
  );
  const unrefreshed = unread.length > 0 ? [] : reported("unreadable", "refresh");
  const retained = result.reports.flatMap(({ resource, retained = [] }) =>
    retained.map((reason) => ({ urn: urnOf(resource), reason })),
  );
  const heldBack = heldBackIn(planned, result.reports, clean);

  const explained = new Set([...refused, ...reported("refused", "write")].map(({ urn }) => urn));
  const isExplained = result.failedSteps.length > 0 && result.failedSteps.every((urn) => explained.has(urn));
  const hasFailure = hasFailed(plan) || failed.length + unrefreshed.length > 0 || !(result.succeeded || isExplained);
  const exitCode = hasFailure ? 1 : refused.length + heldBack.length > 0 ? 2 : 0;
  const verdict = [
    "Everything in the plan was applied.",
    "The change was not applied in full, because something failed.",
    "The change was applied, apart from what was held back or refused.",
  ][exitCode];
  const paragraphs = [
    ...section(
      "Could not be read, so nothing was changed there:",
      unread.map(({ id, error }) => `${id}: ${error}`),
    ),
    ...section("Could not be refreshed:", lines(unrefreshed)),
    ...section("Failed:", lines(failed)),
    ...section("Refused:", lines(refused)),
    ...section("Not revoked, because its step was not made:", lines(retained)),
    ...(heldBack.length > 0 ? [heldBackText(heldBack, wasReviewed)] : []),
    verdict,
  ];
  return { text: paragraphs.join("\n\n"), exitCode };
}
