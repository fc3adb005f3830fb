// What every format says in the same words.
import { printable } from "../../../provider/core";
import { noCredentialsNote } from "../../choice";
import { type AccountStatus, failsCheck, type Report, type StateOnly } from "../report";

export function oneLine(text: string): string {
  return printable(text).replace(/[\n\u2028\u2029]/g, " ");
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

export function statusOf({ status, error, search }: AccountStatus): string {
  if (status === "failed") return `COULD NOT BE READ${search ? ", so not checked" : ""}: ${error}`;
  if (!search) return "read";
  return { found: "has access", nothing: "nothing found", "not checked": `not checked: ${search.reason}` }[
    search.result
  ];
}

export function stateOnlyNote({ stack, reason }: StateOnly): string {
  return `Stack ${stack}: only its state is used, with settings from the environment and none from config. ${reason}`;
}

/** The limits that belong to no account. */
export function runLimitsOf({ stateOnly, leftOut }: Report): string[] {
  return [...stateOnly.map(stateOnlyNote), ...noCredentialsNote(leftOut)];
}

/** What the audit cannot know, each thing once. */
export function limitsOf(report: Report): string[] {
  return [...new Set([...runLimitsOf(report), ...report.accounts.flatMap(({ limits }) => limits)])];
}

function accountsWith({ accounts }: Report, test: (account: AccountStatus) => boolean): string {
  return accounts
    .filter(test)
    .map(({ id }) => id)
    .join(", ");
}

function searchVerdict(report: Report, who: string): string {
  const [found, nothing, unchecked] = ["found", "nothing", "not checked"].map((result) =>
    accountsWith(report, ({ search }) => search?.result === result),
  );
  const answer = found
    ? `${who} still has access in ${found}.`
    : nothing
      ? `Nothing was found for ${who} in ${nothing}.`
      : `No vendor could be searched for ${who}.`;
  return unchecked ? `${answer} Not checked: ${unchecked}.` : answer;
}

function findingsVerdict({ findings, stacks, complete }: Report): string {
  const total = `${counted(findings.length, "finding")}${complete ? "" : " in the rest"}`;
  if (stacks.length === 0) return `${total}. No stack was named, so drift and unmanaged access were not looked for.`;
  return `${total}, ${findings.filter(failsCheck).length.toLocaleString("en")} of them unmanaged or drifted from ${stacks.length > 1 ? "stacks" : "stack"} ${stacks.join(", ")}.`;
}

function accountsVerdict(report: Report): string {
  const verdict = report.who ? searchVerdict(report, report.who.join(" or ")) : findingsVerdict(report);
  const failed = accountsWith(report, ({ status }) => status === "failed");
  if (!failed) return verdict;
  const anyRead = report.accounts.some(({ status }) => status === "read");
  return `INCOMPLETE: ${failed} could not be read. ${anyRead ? verdict : "Nothing was checked."}`;
}

/** The report in a few sentences. */
export function verdictOf(report: Report): string {
  const { leftOut } = report;
  const omissions = [...new Set(leftOut.map(({ reason }) => reason))].map((reason) => {
    const names = leftOut.filter((one) => one.reason === reason).map(({ vendor }) => vendor);
    return `Left out (${reason}): ${names.join(", ")}.`;
  });
  return [accountsVerdict(report), ...omissions].join(" ");
}
