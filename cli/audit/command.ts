import { Command, InvalidArgumentError, Option } from "commander";
import { RbacError } from "../../provider/core";
import { leftOutOf } from "../choice";
import { progress, say } from "../terminal";
import { audit } from "./audit";
import { formats } from "./formats";
import { verdictOf } from "./formats/messages";
import { deliver, destinationsOf } from "../output";
import { failsCheck } from "./report";
import { openSources, targetsOf } from "../access/targets";
import { changesSince, readAudit } from "./since";
import { readStaff, type Staff } from "./staff";
import { parseWho } from "./who";

interface Flags {
  stack?: string[];
  who?: string[];
  profile?: string;
  format?: keyof typeof formats;
  out?: string;
  check?: boolean;
  dormantDays: number;
  since?: string;
  staff?: string;
  staffColumn?: string;
  staffWhere?: string[];
}

const repeated = (value: string, earlier: string[] = []) => [...new Set([...earlier, value])];

function days(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("Give a whole number above 0.");
  return Number(text);
}

export function auditCommand(): Command {
  return new Command("audit")
    .description("report who can do what, and what no stack manages; only reads")
    .argument("[vendor...]", "default: every vendor that has credentials")
    .option(
      "--stack <name>",
      "use this stack's config, and find drift and what it does not manage; may be repeated",
      repeated,
    )
    .option("--who <email or subject>", "only what this person still has; repeat it to add their subjects", repeated)
    .option("--profile <name>", "use only this profile's settings")
    .addOption(
      new Option("--format <format>", "default: the ending of --out, else table").choices(Object.keys(formats)),
    )
    .option("--out <file>", "write the report here instead of to stdout")
    .option("--staff <file>", "find people who are not in this CSV, TSV or list of addresses; - for stdin")
    .option("--staff-column <name>", "the column of addresses, if the file has several")
    .option("--staff-where <column=value>", "count only these rows, such as Status=Active; may be repeated", repeated)
    .option("--since <file>", "also show what changed since this audit, saved with --format json; - for stdin")
    .option("--check", "exit 2 if anything is unmanaged, drifted, expired or not on staff; needs --stack or --staff")
    .option("--dormant-days <days>", "days without a sign-in that make a user dormant", days, 90)
    .action(run);
}

async function staffFor({ staff: file, staffColumn: column, staffWhere: where }: Flags): Promise<Staff | undefined> {
  if (file === undefined && (column ?? where) !== undefined)
    throw new RbacError("--staff-column and --staff-where need --staff FILE.");
  const staff = file === undefined ? undefined : await readStaff(file, { column, where });
  for (const line of staff ? [staff.summary, ...staff.warnings.map((warning) => `warning: ${warning}`)] : []) say(line);
  return staff;
}

async function run(names: string[], flags: Flags): Promise<void> {
  const { stack: stacks = [], out, check, dormantDays } = flags;
  if (check && stacks.length === 0 && flags.staff === undefined)
    throw new RbacError(
      "--check needs --stack or --staff: without either, there is nothing to hold the accounts against.",
    );
  const who = (flags.who ?? []).map(parseWho);
  const format =
    flags.format ?? (["json", "csv", "html"] as const).find((name) => out?.toLowerCase().endsWith(`.${name}`));
  const destinations = await destinationsOf({ out: out === undefined ? [] : [out], format }, {}, "table");
  if (flags.since === "-" && flags.staff === "-")
    throw new RbacError("Only one of --since and --staff can read stdin.");
  if (flags.since !== undefined && who.length > 0)
    throw new RbacError("--since compares whole accounts. Leave out --who.");
  const earlier = flags.since === undefined ? undefined : await readAudit(flags.since);
  const staff = await staffFor(flags);

  const sources = await openSources(stacks);
  const targets = targetsOf(sources, names, flags.profile);
  const chosen = [...new Set(targets.map(({ vendor }) => vendor))];
  say(`Reading ${chosen.map(({ title }) => title).join(", ")}…`);
  const report = await audit(targets, {
    stacks,
    stateOnly: sources.flatMap(({ stack, foreign }) => (stack && foreign ? { stack, reason: foreign } : [])),
    leftOut: leftOutOf(chosen, names),
    who,
    dormantDays,
    staff,
    done: ({ id, error }) =>
      error === undefined ? progress(`Read ${id}`) : say(`error: ${id} could not be read. ${error}`),
  });
  progress();
  if (earlier) report.changes = changesSince(earlier, report);
  await deliver(destinations, (name) => formats[name](report));
  if (out !== undefined || (format ?? "table") !== "table") say(verdictOf(report));
  process.exitCode = !report.complete ? 1 : check && report.findings.some(failsCheck) ? 2 : 0;
}
