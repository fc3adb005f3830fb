import { invisibleFault, isRefusal, quote, RbacError } from "../../provider/core";
import type { Account, AccountMember } from "./account";
import type { AccountFinding, Search } from "./report";

/** One way of naming the person. `user:<email>` is both. */
export interface Sought {
  given: string;
  email?: string;
  subject?: string;
}

export function parseWho(text: string): Sought {
  const given = text.trim();
  const invisible = invisibleFault(given);
  if (invisible) throw new RbacError(`--who ${invisible}.`);
  const email = /^(?:user:)?([^\s@:]+@[^\s@]+\.[a-z]{2,})$/i.exec(given)?.[1]?.toLowerCase();
  const subject = /^[a-z-]+:\S+$/.test(given) ? given : undefined;
  if (email ?? subject) return { given, email, subject };
  throw new RbacError(
    `--who cannot be ${quote(text)}. Give an email address, or a subject as a binding takes it, such as user:<id>.`,
  );
}

/** The members that match, or why the vendor cannot be searched. */
async function lookFor(account: Account, { email, subject }: Sought): Promise<AccountMember[] | string> {
  const {
    vendorModule: { people },
    api,
    members,
    bySubject,
  } = account;
  if (!people.subject) return "it does not reveal who holds a role";
  const exact = bySubject.get(subject ?? "");
  if (exact) return [exact];
  if (email === undefined)
    return people.subject.test(subject ?? "") ? [] : `${subject} is not a subject of this vendor`;

  if (people.subjectFor) {
    try {
      const member = bySubject.get((await people.subjectFor(api, email)) ?? "");
      return member ? [member] : [];
    } catch (error) {
      if (!isRefusal(error)) throw error;
      return `the address could not be looked up, so give its subject as another --who. ${error.message.replaceAll("\n", " ")}`;
    }
  }
  const matches = members.filter((member) => member.email?.toLowerCase() === email);
  const unnamed = members.filter((member) => !member.email && (people.isPerson?.(member.names[0]) ?? true));
  if (matches.length > 0 || unnamed.length === 0) return matches;
  return `it shows no address for ${unnamed.length} of its users, so give the subject as another --who`;
}

/** A vendor counts as checked if any one of the names could be looked for. */
export async function search(account: Account, who: Sought[]): Promise<{ search: Search; members: AccountMember[] }> {
  const results = await Promise.all(who.map((sought) => lookFor(account, sought)));
  const members = [...new Set(results.flatMap((result) => (typeof result === "string" ? [] : result)))];
  if (members.length > 0) return { search: { result: "found" }, members };
  const reasons = results.filter((result) => typeof result === "string");
  const checked = reasons.length < results.length;
  return { search: checked ? { result: "nothing" } : { result: "not checked", reason: reasons[0] }, members };
}

export function findingsAbout(members: AccountMember[], who: Sought[], findings: AccountFinding[]): AccountFinding[] {
  const subjects = new Set([
    ...members.flatMap(({ names }) => names),
    // A stack may still list someone whom the vendor no longer has, and its next `up` would try to let them back in.
    ...who.flatMap(({ email, subject }) => [subject ?? [], email ? `user:${email}` : []].flat()),
  ]);
  return findings.flatMap((finding) => {
    const holders = finding.holders?.filter((holder) => subjects.has(holder)) ?? [];
    if (holders.length > 0) return { ...finding, holders };
    return subjects.has(finding.subject ?? "") ? finding : [];
  });
}
