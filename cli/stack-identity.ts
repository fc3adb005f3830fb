// `pulumi config` reads this folder's Pulumi.<name>.yaml for any stack of that name, whoever the stack belongs to.
import { z } from "zod";
import { listing, quote } from "../provider/core";
import { projectFile, projectName } from "./project";
import { pulumi, pulumiJson } from "./pulumi";
import type { Deployment } from "./stack";

/** The one organisation of every self-managed backend. */
const SELF_MANAGED = "organization";

export interface StackIdentity {
  /** Without its organisation and project. */
  name: string;
  /** Unknown for an empty stack in a backend whose layout has no projects. */
  project?: string;
  /** Why this folder's config is not this stack's. Absent if it is. */
  foreign?: string;
}

/** The same for every spelling of one stack. */
export async function fullNameOf(reference: string): Promise<string> {
  return (await pulumi("stack", "--show-name", "--fully-qualify-stack-names", "--stack", reference)).trim();
}

/** With its organisation, since a bare name would mean the default one's stack. */
export async function selectedStack(): Promise<string> {
  return (await pulumi("stack", "--show-name", "--fully-qualify-stack-names")).trim();
}

async function otherProject(project: string | undefined): Promise<string | undefined> {
  const file = projectFile();
  if (file === undefined) return "This folder is in no Pulumi project. Run the command in the stack's own project.";
  const here = await projectName(file);
  if (project === undefined || project === here) return undefined;
  return `It belongs to project ${quote(project)}, and this folder to ${quote(here)}. Run the command in the stack's own project.`;
}

const listSchema = z.array(z.object({ name: z.string(), current: z.boolean() }));

/**
 * A config file does not name an organisation. If several organisations have a stack of this name, the file is taken
 * to belong to the selected stack, or else to that of the default organisation.
 */
async function otherOrganisation(organisation: string, name: string): Promise<string | undefined> {
  const stacks = await pulumiJson(listSchema, "stack", "ls", "--json");
  const sameName = stacks.filter((stack) => stack.name.split("/").at(-1) === name);
  // The list leaves out the default organisation's name.
  const inDefault = sameName.find((stack) => stack.name === name);
  const named = sameName.find((stack) => stack.name === `${organisation}/${name}`) ?? inDefault;
  const others = sameName.filter((stack) => stack !== named).map((stack) => stack.name);
  if (others.length === 0 || (named && named === (sameName.find(({ current }) => current) ?? inDefault)))
    return undefined;
  return (
    `This folder's config for ${quote(name)} may belong to another organisation's stack: ${listing(others)}. ` +
    `If it belongs to this stack, run \`pulumi stack select ${organisation}/${name}\`.`
  );
}

export async function identify(fullName: string, { deployment }: Deployment): Promise<StackIdentity> {
  const [name = fullName, qualified, organisation = SELF_MANAGED] = fullName.split("/").reverse();
  const project = qualified ?? deployment.resources?.[0]?.urn.split("::")[1];
  const foreign =
    (await otherProject(project)) ??
    (organisation === SELF_MANAGED ? undefined : await otherOrganisation(organisation, name));
  return { name, project, foreign };
}
