// The sheet that reviewers fill in: one row for each person and role.
import { powerOf } from "../../../provider/core";
import { moduleOf, vendors } from "../../../provider/vendors";
import type { Access, Holding, Report } from "../report";
import { csvText } from "./csv";
import { coverageOf, withoutRole } from "./messages";
import { evidenceLine, placesOf } from "./staff";

const COLUMNS = [
  "Name",
  "Who",
  "Account",
  "Role",
  "Through group",
  "Powerful",
  "End date",
  "Last sign-in",
  "Managed by a stack",
  "Staff list",
  "Decision",
  "Reviewer",
  "Audited at",
  "Evidence",
] as const;
type Row = Partial<Record<(typeof COLUMNS)[number], string>>;

const yesOrNo = (answer: boolean) => (answer ? "yes" : "no");

export function signoff(report: Report): string {
  const { accounts, findings, generatedAt, staff, stacks } = report;
  const powerfulRoles = new Set(
    report.roles.flatMap(({ account, id, powers }) => (powers[0] ? `${account}/${id}` : [])),
  );
  const isPowerfulFlag = (account: string, flag: string) => {
    const vendor = vendors.find(({ name }) => name === accounts.find(({ id }) => id === account)?.vendor);
    return vendor !== undefined && powerOf(moduleOf(vendor).powerful, "flag", flag) !== undefined;
  };
  const staffFindings = new Map(
    findings.filter(({ kind }) => kind === "not-on-staff" || kind === "marked-as-leaver").map((one) => [one.who, one]),
  );
  const staffStatus = (person: Access) => {
    const finding = staffFindings.get(person.who);
    if (finding?.kind === "marked-as-leaver") return `marked as having left: ${placesOf(person)}`;
    if (finding) return finding.leftOn ? `left on ${finding.leftOn}` : "not on the list";
    return placesOf(person) || "not checked";
  };
  // Only a stack's state has end dates.
  const ifKnown = (text: string) => (stacks.length > 0 ? text : "unknown");

  const rowsOf = (holding: Holding): Row[] => {
    const { account, subject, roles, flags = [], rolesUnknown } = holding;
    const held: Row[] = [
      ...roles.map(({ id, name, via, until = "", stacks: managers = [] }) => ({
        Role: name,
        "Through group": via?.join(", "),
        Powerful: yesOrNo(powerfulRoles.has(`${account}/${id}`)),
        "End date": ifKnown(until),
        "Managed by a stack": ifKnown(yesOrNo(managers.length > 0)),
      })),
      ...flags.map((flag) => ({ Role: `[${flag}]`, Powerful: yesOrNo(isPowerfulFlag(account, flag)) })),
    ];
    if (held.length > 0 || subject.startsWith("group:")) return held;
    return [{ Role: `(${withoutRole(holding)})`, Powerful: rolesUnknown ? "unknown" : "no" }];
  };

  // On every row, because reviewers sort the sheet and split it among themselves.
  const evidence = [...coverageOf(report), ...(staff?.files ?? []).map(evidenceLine)].join(" | ");
  const rows = report.access.flatMap((person) =>
    person.holdings.flatMap((holding) =>
      rowsOf(holding).map((row): Row => ({
        Name: person.name,
        Who: person.who,
        Account: holding.account,
        "Last sign-in": holding.lastSignIn === null ? "never" : (holding.lastSignIn?.slice(0, 10) ?? "unknown"),
        "Managed by a stack": "no",
        "Staff list": staff && staffStatus(person),
        "Audited at": generatedAt,
        Evidence: evidence,
        ...row,
      })),
    ),
  );
  return csvText(COLUMNS, rows);
}
