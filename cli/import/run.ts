import { listing, printable, quote, RbacError, resourceNamesIn } from "../../provider/core";
import { chooseVendors, leftOutOf, noCredentialsNote, sessionFor } from "../choice";
import { counted } from "../messages";
import { confirm, progress, say } from "../terminal";
import { readAccounts } from "./account";
import { checkModulePath, contentOf, fileExistsError, writeNew } from "./files";
import { renderModule } from "./module";
import { type ImportPlan, planImport } from "./plan";
import { formatAsProject } from "./prettier";
import { Selection } from "./selection";
import { additionLines, countOf, loadingLine, omissions } from "./summary";
import { addToStack, openStack, type TargetStack } from "./target-stack";

export interface ImportFlags {
  out: string;
  stack?: string;
  yes?: boolean;
  profile?: string;
  only?: string[];
}

function report(...paragraphs: string[]): void {
  progress();
  process.stdout.write(`${printable(paragraphs.join("\n\n"))}\n`);
}

async function makePlans(names: string[], { profile, only }: ImportFlags, stack?: TargetStack): Promise<ImportPlan[]> {
  const session = sessionFor(stack?.config, say, stack?.project);
  const vendors = chooseVendors(session, names, profile);
  for (const note of noCredentialsNote(leftOutOf(vendors, names))) report(`${note}\n`);
  const selection = new Selection(only);
  const accounts = await readAccounts(vendors, {
    session,
    selection,
    profile,
    managed: stack?.managed ?? [],
    onProgress: (reading) => progress(reading.length > 0 ? `Reading ${reading.join(", ")}` : ""),
  });
  const plans = accounts.map((account) =>
    planImport(account, { selection, namesInUse: stack && ((type) => resourceNamesIn(stack.exported, type)) }),
  );
  if (selection.unused.length === 0) return plans;
  throw new RbacError(
    `Nothing matches --only ${listing(selection.unused.map(quote))}.\nA pattern must match a whole name or id. To match a part of one, put * before and after it.`,
  );
}

/** `undefined` if the file already holds exactly this module. */
async function moduleFor(plans: ImportPlan[], file: string, adopting: boolean) {
  progress(`Formatting ${counted(countOf(plans), "resource")}`);
  // Prettier never joins the lines of an object that it finds broken.
  const unbroken = () => renderModule(plans, { adopting, width: Infinity });
  const text = (await formatAsProject(file, unbroken, say)) ?? renderModule(plans, { adopting });
  const existing = await contentOf(file);
  if (existing === undefined) return { file, text };
  if (existing === text) return undefined;
  throw fileExistsError(file);
}

async function writeModule(plans: ImportPlan[], { out }: ImportFlags): Promise<void> {
  const module = await moduleFor(plans, out, true);
  if (module) await writeNew(module.file, module.text);
  report(
    `${out} ${module ? "now" : "already"} declares ${counted(countOf(plans), "resource")}:${additionLines(plans)}`,
    ...omissions(plans),
    `Add this line to your program, and run \`pulumi up\` to import them:\n  ${loadingLine(out)}`,
  );
}

async function importInto(stack: TargetStack, plans: ImportPlan[], { out, yes }: ImportFlags): Promise<void> {
  const module = await moduleFor(plans, out, false);
  const resources = counted(countOf(plans), "resource");
  report(`To be added to stack ${stack.reference}:${additionLines(plans)}`, ...omissions(plans), "");
  if (!yes && !(await confirm(`Add ${resources} to stack ${stack.reference}, and write ${out}?`)))
    throw new RbacError("Stopped. Nothing was imported.");
  progress(`Adding ${resources} to stack ${stack.reference}`);
  const backup = await addToStack(stack, plans, module);
  report(
    `Added ${resources} to stack ${stack.reference}, and declared them in ${out}.\nThe previous state is saved in ${backup}.`,
    "Add this line to your program now. Without it, the next `pulumi up` tries to delete these resources:\n" +
      `  ${loadingLine(out)}\nAfter that, \`pulumi preview\` should show no changes.`,
  );
}

export async function runImport(vendors: string[], flags: ImportFlags): Promise<void> {
  try {
    await checkModulePath(flags.out);
    if (flags.stack !== undefined) progress(`Reading stack ${flags.stack}`);
    const stack = flags.stack === undefined ? undefined : await openStack(flags.stack);
    const plans = await makePlans(vendors, flags, stack);
    if (countOf(plans) === 0) report(...omissions(plans), "There is nothing new to import, so nothing was written.");
    else await (stack ? importInto(stack, plans, flags) : writeModule(plans, flags));
  } finally {
    progress();
  }
}
