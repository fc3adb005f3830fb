// What every format says in the same words.
import { stateOnlyNote } from "../../access/targets";
import { noCredentialsNote } from "../../choice";
import { headline } from "../../access/headline";
import { paragraphsOf } from "../../access/wording";
import { counted, oneLine } from "../../messages";
import { type AccountStatus, type Finding, type Holding, type Report, STACK_KINDS, type Unchecked } from "../report";

export function statusOf({ status, error, search }: AccountStatus): string {
  if (status === "failed") return `COULD NOT BE READ${search ? ", so not checked" : ""}: ${error}`;
  if (!search) return "read";
  const { result, reason } = search;
  return { found: reason ?? "has access", nothing: "nothing found", "not checked": `not checked: ${reason}` }[result];
}

/** The limits that belong to no account. */
export function runLimitsOf({ stateOnly, leftOut, staff }: Report): string[] {
  return [...(staff?.warnings ?? []), ...stateOnly.map(stateOnlyNote), ...noCredentialsNote(leftOut)];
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
  const [expired, differing] = [["expired"], STACK_KINDS].map(
    (kinds) => findings.filter(({ kind }) => kinds.includes(kind)).length,
  );
  const overdue = expired
    ? ` ${counted(expired, "membership has", "memberships have")} expired and not been revoked.`
    : "";
  return `${total}, ${differing?.toLocaleString("en")} of them unmanaged or drifted from ${stacks.length > 1 ? "stacks" : "stack"} ${stacks.join(", ")}.${overdue}`;
}

export function uncheckedNote({ subject, reason }: Unchecked): string {
  return subject === undefined ? reason : `${subject}: ${reason}`;
}

function staffVerdict({ staff, findings, access }: Report): string[] {
  if (!staff) return [];
  const flagged = new Set(
    findings.flatMap((one) => (one.kind === "not-on-staff" ? `${one.account}/${one.subject}` : [])),
  );
  const people = access.filter(({ holdings }) =>
    holdings.some(({ account, subject }) => flagged.has(`${account}/${subject}`)),
  );
  const places = [...new Set(staff.unchecked.map(({ account }) => account))].join(", ");
  const found = `${counted(people.length, "person is", "people are")} not on the staff list.`;
  return [places ? `${found} Not everyone could be checked in ${places}.` : found];
}

function changesVerdict({ changes, accounts }: Report): string[] {
  if (!changes) return [];
  const skipped = changes.notCompared.filter(({ isPartial }) => !isPartial).map(({ account }) => account);
  const since = `Since ${changes.since.slice(0, 10)}:`;
  if (accounts.every(({ id }) => skipped.includes(id))) return [`${since} no account was compared.`];
  return [
    `${since} ${headline(changes, "past")}`,
    ...(skipped.length > 0 ? [`Not compared: ${skipped.join(", ")}.`] : []),
  ];
}

/** The changes since an earlier audit, as paragraphs. */
export function changesText({ changes }: Report): string[] {
  const skipped = changes?.notCompared.map(({ account, reason }) => oneLine(`${account}: not compared: ${reason}.`));
  return changes ? [...(skipped?.length ? [skipped.join("\n")] : []), ...paragraphsOf(changes, [], "past")] : [];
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
  return [accountsVerdict(report), ...staffVerdict(report), ...changesVerdict(report), ...omissions].join(" ");
}

/** Such as `Stewards (through group:Data team)`. */
export function heldRole({ name, via }: Holding["roles"][number]): string {
  return via ? `${name} (through ${via.join(", ")})` : name;
}

export function withoutRole({ subject, rolesUnknown }: Holding): string {
  if (rolesUnknown) return "has an account; role unknown";
  return `a ${subject.startsWith("group:") ? "group" : "user"} with no role`;
}

/** Tells the `who` of an account's subject. */
export function whoIn({ access }: Report): (account?: string, subject?: string) => string | undefined {
  const known = new Map(
    access.flatMap(({ who, holdings }) => holdings.map(({ account, subject }) => [`${account}/${subject}`, who])),
  );
  return (account, subject) => known.get(`${account}/${subject}`);
}

/** The findings for a reader: a subject that is only an id is followed by its address, if that is known. */
export function findingsWithAddresses(report: Report): Finding[] {
  const whoIs = whoIn(report);
  return report.findings.map((finding) => {
    const { account, message, subject, holders } = finding;
    const named = (one: string) => {
      const who = whoIs(account, one) ?? one;
      return one.toLowerCase().endsWith(who.toLowerCase()) ? one : `${one} (${who})`;
    };
    return {
      ...finding,
      message: subject ? message.replace(subject, named) : message,
      holders: holders && holders.map(named),
    };
  });
}
