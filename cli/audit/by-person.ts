import { byCodePoint } from "../../provider/core";
import { type Access, type Finding, FINDING_TITLES } from "./report";

/** Returns a function that gives the `who` of an account's subject. */
export function whoIn(access: Access[]): (account?: string, subject?: string) => string | undefined {
  const known = new Map(
    access.flatMap(({ who, holdings }) => holdings.map(({ account, subject }) => [`${account}/${subject}`, who])),
  );
  return (account, subject) => known.get(`${account}/${subject}`);
}

/** Names the person in each finding, and puts a person's findings together, at the place of their most serious one. */
export function groupedByPerson(findings: Finding[], access: Access[]): Finding[] {
  const whoIs = whoIn(access);
  const kinds = Object.keys(FINDING_TITLES);
  const rankOf = ({ kind }: Finding) => kinds.indexOf(kind);
  const named = findings
    .map((finding) => {
      const { account, subject } = finding;
      // A stack may list someone whom the vendor no longer has.
      const listed = /^user:(.+@.+\.[a-z]{2,})$/i.exec(subject ?? "")?.[1]?.toLowerCase();
      return { ...finding, who: whoIs(account, subject) ?? listed ?? subject };
    })
    .sort((a, b) => rankOf(a) - rankOf(b));
  const worst = new Map(named.toReversed().map((finding) => [finding.who, rankOf(finding)]));
  const placeOf = (finding: Finding) => (finding.who === undefined ? rankOf(finding) : (worst.get(finding.who) ?? 0));
  return named.sort((a, b) => placeOf(a) - placeOf(b) || byCodePoint(a.who ?? "", b.who ?? ""));
}
