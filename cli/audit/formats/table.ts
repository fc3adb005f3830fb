import { listing } from "../../../provider/core/wording";
import { type Finding, FINDING_TITLES, type Holding, type Report, type RoleSummary } from "../report";
import { oneLine, statusOf, verdictOf } from "./wording";

/** One long cell must not push a whole column off the screen. */
const WIDEST = 44;

function section(title: string, rows: string[][]): string[] {
  if (rows.length === 0) return [];
  const cells = rows.map((row) => row.map(oneLine));
  const widths = (cells[0] ?? []).map((_, at) =>
    cells.reduce((widest, row) => Math.max(widest, Math.min(WIDEST, row[at]?.length ?? 0)), 0),
  );
  const lines = cells.map((row) => `  ${row.map((cell, at) => cell.padEnd(widths[at] ?? 0)).join("  ")}`.trimEnd());
  return [`${title}\n${lines.join("\n")}\n`];
}

function findingRows({ account, message, holders }: Finding): string[][] {
  if (holders === undefined) return [[account, message]];
  const held =
    holders === null ? "The vendor does not tell who holds it." : `Held by ${listing(holders, 10) || "nobody"}.`;
  return [
    [account, message],
    ["", `  ${held}`],
  ];
}

function held({ roles, flags = [] }: Holding): string {
  return [...roles.map(({ name }) => name), ...flags.map((flag) => `[${flag}]`)].join(", ") || "(a user with no role)";
}

function roleRows({ account, name, builtIn, grants }: RoleSummary): string[][] {
  const [first = "(no grants shown)", ...rest] = grants;
  return [[account, builtIn ? `${name} (built in)` : name, first], ...rest.map((grant) => ["", "", grant])];
}

export function table(report: Report): string {
  const { accounts, findings, access, roles } = report;
  return [
    ...section(
      "ACCOUNTS",
      accounts.map((account) => [account.id, account.tenant ?? "", statusOf(account)]),
    ),
    ...Object.entries(FINDING_TITLES).flatMap(([kind, title]) => {
      const ofKind = findings.filter((finding) => finding.kind === kind);
      return section(`${title.toUpperCase()} (${ofKind.length})`, ofKind.flatMap(findingRows));
    }),
    ...section(
      "ACCESS",
      access.flatMap(({ who, holdings }) =>
        holdings.map((holding, at) => [at === 0 ? who : "", holding.account, held(holding)]),
      ),
    ),
    ...section("WHAT THE ROLES GRANT", roles.flatMap(roleRows)),
    ...section(
      "WHAT THIS AUDIT CANNOT KNOW",
      [...new Set(accounts.flatMap(({ limits }) => limits))].map((limit) => [limit]),
    ),
    `${oneLine(verdictOf(report))}\n`,
  ].join("\n");
}
