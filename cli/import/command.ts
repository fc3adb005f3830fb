import { Command } from "commander";
import { type ImportFlags, runImport } from "./run";

const EXAMPLES = `
Examples:
  Everything that the stack has credentials for, into the stack and a module:
    saas-rbac import --stack dev --out access.ts

  Only a module, with import options that the next \`pulumi up\` acts on:
    saas-rbac import mparticle adobe --out access.ts

  Some roles of a second account, with their permissions and members:
    saas-rbac import treasuredata --profile eu --only "Marketing*" --stack dev --out access-eu.ts

  Roles and memberships, but no users:
    saas-rbac import periscope --only "*Role:*" --stack dev --out roles.ts

  Adobe's users and groups, which are taken only when they are named:
    saas-rbac import adobe --only "User:*@example.com" --only "GroupBinding:Data team" --stack dev --out people.ts

Nothing is ever written to a vendor, and no file is overwritten.`;

export function importCommand(): Command {
  return new Command("import")
    .description("write an account's roles, permissions and members as a TypeScript module, and add them to a stack")
    .argument("[vendor...]", "default: every vendor that has credentials")
    .requiredOption("--out <file>", "the module to write, such as access.ts")
    .option("--stack <name>", "add the resources to this stack, and take credentials from its config as well")
    .option("--yes", "change the stack without asking")
    .option("--profile <name>", "use this profile's credentials")
    .option(
      "--only <pattern>",
      "take only what has this name, id or Class:name; * and ? are wildcards; may be repeated",
      (pattern: string, earlier: string[] = []) => [...earlier, pattern],
    )
    .addHelpText("after", EXAMPLES)
    .action((vendors: string[], flags: ImportFlags) => runImport(vendors, flags));
}
