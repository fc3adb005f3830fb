import { Command, Option } from "commander";
import { messageOf, RbacError } from "../../provider/core";
import { openSources, type Source } from "../access/targets";
import { checkWritable, deliver } from "../output";
import { pulumi } from "../pulumi";
import { say, whileShowing } from "../terminal";
import { formats } from "./formats";
import { type Limit, parseLimit } from "./limit";
import { planOf } from "./plan";
import { checkFlags, type Preview, runPreview, savedPreview } from "./preview";
import { exitCodeOf, failedPlan, type Plan, verdictOf } from "./result";

interface Flags {
  stack?: string;
  format?: keyof typeof formats;
  out?: string;
  maxLosing?: Limit;
  preview?: string;
}

export function planCommand(): Command {
  return new Command("plan")
    .description("show who gains what and who loses it if `pulumi up` runs now; only reads")
    .argument("[pulumi flags...]", "after --, the flags that `pulumi up` will get, such as --refresh or --target")
    .option("--stack <name>", "default: the selected stack, or the one in --preview")
    .addOption(
      new Option("--format <format>", "default: the ending of --out, else table").choices(Object.keys(formats)),
    )
    .option("--out <file>", "write the plan here instead of to stdout")
    .option(
      "--max-losing <N or N%>",
      "exit 2 if more people would lose a role (default: 25%, but at least 5)",
      parseLimit,
    )
    .option("--preview <file>", "use what `pulumi preview --json --show-sames` printed; - for stdin")
    .addHelpText(
      "after",
      "\nExits 0 if it can go ahead, 1 if the preview or a read failed, and 2 if a step would be refused\nor too many people would lose a role.",
    )
    .action(run);
}

async function sourceOf(stack: string): Promise<Source> {
  const [source] = await openSources([stack]);
  if (source.foreign) throw new RbacError(`Stack ${stack} cannot be planned from here.\n${source.foreign}`);
  return source;
}

/** A saved preview may be read where there is no project, with settings from the environment. */
async function fromFile(file: string, given: string | undefined): Promise<[string, Source, Preview]> {
  const preview = await savedPreview(file);
  const [, stack = given ?? ""] = /^urn:pulumi:(.+?)::/.exec(preview.steps?.[0]?.urn ?? "") ?? [];
  if (given !== undefined && given.split("/").at(-1) !== stack)
    throw new RbacError(`The preview is of stack ${stack}, not ${given}.`);
  const source = await sourceOf(given ?? stack).catch(async (error: unknown) => {
    if (given !== undefined) throw error;
    say(`Stack ${stack} cannot be read from here, so settings come from the environment alone.`);
    return (await openSources([]))[0];
  });
  return [given ?? stack, source, preview];
}

async function fromRun(given: string | undefined, flags: string[]): Promise<[string, Source, Preview]> {
  // Pulumi finds the selected stack by itself, so the preview need not wait for its name.
  const previewing = runPreview(given, flags);
  // Its failure is told below, once the stack's secrets are known.
  previewing.catch(() => undefined);
  const stack = given ?? (await pulumi("stack", "--show-name")).trim();
  const work = Promise.allSettled([sourceOf(stack), previewing]);
  const [source, preview] = await whileShowing(`Previewing stack ${stack}`, work);
  if (source.status === "rejected") throw source.reason;
  if (preview.status === "rejected") throw new RbacError(source.value.session.clean(messageOf(preview.reason)));
  return [stack, source.value, preview.value];
}

async function makePlan(pulumiFlags: string[], flags: Flags): Promise<Plan> {
  const [stack, source, preview] = await (flags.preview === undefined
    ? fromRun(flags.stack, pulumiFlags)
    : fromFile(flags.preview, flags.stack));
  const onReading = (vendors: { title: string }[]) => say(`Reading ${vendors.map(({ title }) => title).join(", ")}…`);
  return whileShowing(
    "Working out the plan",
    planOf(source, preview, { stack, limit: flags.maxLosing, onReading }),
    false,
  );
}

async function run(pulumiFlags: string[], flags: Flags): Promise<void> {
  const { out, stack = "" } = flags;
  checkFlags(pulumiFlags);
  if (flags.preview !== undefined && pulumiFlags.length > 0)
    throw new RbacError("With --preview, Pulumi is not run. Give its flags to the preview that you save.");
  await checkWritable(out);
  const format =
    flags.format ?? (/\.json$/i.test(out ?? "") ? "json" : /\.(md|markdown)$/i.test(out ?? "") ? "markdown" : "table");
  const isElsewhere = out !== undefined || format !== "table";

  // A comment or a file must not go on showing the last plan that worked.
  const plan = await makePlan(pulumiFlags, flags).catch((error: unknown) => {
    if (!isElsewhere) throw error;
    say(`error: ${messageOf(error)}`);
    return failedPlan(stack, messageOf(error));
  });
  await deliver(formats[format](plan), out);
  if (out !== undefined) say(`Wrote ${out}.`);
  if (isElsewhere && plan.error === undefined) say(verdictOf(plan).join("\n"));
  for (const { id, error } of isElsewhere ? plan.accounts : [])
    if (error) say(`error: ${id} could not be read. ${error}`);
  process.exitCode = exitCodeOf(plan);
}
