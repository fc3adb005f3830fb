import { paragraphsOf } from "../../access/wording";
import { oneLine } from "../../messages";
import { type Plan, resourceIn, verdictOf } from "../result";

function section(title: string, entries: string[]): string[] {
  const lines = entries.flatMap((entry) =>
    entry.split("\n").map((line, at) => `${at ? "    " : "  "}${oneLine(line)}`),
  );
  return entries.length > 0 ? [[title, ...lines].join("\n")] : [];
}

export function table(plan: Plan): string {
  const { error, accounts, refused, unknown, leavers, notes } = plan;
  const steps = (list: Plan["refused"]) => list.map(({ urn, reason }) => `${resourceIn(urn)}: ${reason}`);
  const paragraphs = [
    verdictOf(plan).join("\n"),
    ...section("Why", error === undefined ? [] : [error]),
    ...section(
      "Could not be read",
      accounts.flatMap((one) => (one.error === undefined ? [] : `${one.id}: ${one.error}`)),
    ),
    ...section("Would be refused", steps(refused)),
    ...section("Unknown", steps(unknown)),
    ...paragraphsOf(plan, leavers),
    ...section("Notes", notes),
  ];
  return `${paragraphs.join("\n\n")}\n`;
}
