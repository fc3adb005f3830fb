import { z } from "zod";
import { platformAccess } from "../memberships";
import type { AdobeState } from "../state";
import { createUser, removeFromOrg, updateUser } from "./account-steps";
import { checkpoint } from "./checkpoint";
import { createGroup, deleteGroup, updateGroup } from "./group-steps";
import { changeGroupMemberships, changeUserMemberships } from "./membership-steps";
import { fail, type Step, type StepContext, StepError } from "./step";

const mostNames = 10;

const shared = { do: z.array(z.record(z.string(), z.unknown())), requestID: z.string().optional() };
export const commandSchema = z.union([
  z.strictObject({
    ...shared,
    user: z.string().min(1),
    useAdobeID: z.boolean().optional(),
    domain: z.string().optional(),
  }),
  z.strictObject({ ...shared, usergroup: z.string().min(1) }),
]);

export type Command = z.infer<typeof commandSchema>;

/** An error or a warning about one step, which is counted from 0. */
export interface Remark {
  step: number;
  code: string;
  message: string;
}

const userSteps = new Map<string, Step>([
  ["createFederatedID", createUser("federatedID")],
  ["createEnterpriseID", createUser("enterpriseID")],
  ["addAdobeID", createUser("adobeID")],
  ["update", updateUser],
  ["add", changeUserMemberships("add")],
  ["remove", changeUserMemberships("remove")],
  ["removeFromOrg", removeFromOrg],
]);

const groupSteps = new Map<string, Step>([
  ["createUserGroup", createGroup],
  ["updateUserGroup", updateGroup],
  ["deleteUserGroup", deleteGroup],
  ["add", changeGroupMemberships("add")],
  ["remove", changeGroupMemberships("remove")],
]);

const creations = ["createFederatedID", "createEnterpriseID", "addAdobeID", "createUserGroup"];
const documentedOrder = [
  ["createFederatedID", "createEnterpriseID", "addAdobeID"],
  ["createUserGroup"],
  ["updateUserGroup"],
  ["deleteUserGroup"],
  ["update"],
  ["remove"],
  ["add"],
  ["removeFromOrg"],
];

/** A step has one key. One that has more or fewer gets a name that no step has. */
function stepName(step: object = {}): string {
  return Object.keys(step).join();
}

export function commandName(command: Command): string {
  return "user" in command ? command.user : command.usergroup;
}

/** The command's place in the order in which Adobe runs a request. */
export function commandRank(command: Command): number {
  return documentedOrder.findIndex((names) => names.includes(stepName(command.do[0])));
}

/** Checks the form of the whole command, and then runs its steps until one fails. */
export function runCommand(
  state: AdobeState,
  command: Command,
  dryRun: boolean,
): { error?: Remark; warnings: Remark[] } {
  const { earlierSteps, lostProfile } = state.options;
  const warnings: Remark[] = [];
  let step = 0;
  const context: StepContext = {
    state,
    dryRun,
    target: { ...command, name: commandName(command) },
    warn: (code, message) => warnings.push({ step, code, message }),
  };
  const undo = dryRun || earlierSteps === "undone" ? checkpoint(state) : undefined;
  const hadProfile = lostProfile === "leaveRoles" && !dryRun ? state.users.filter(platformAccess(state)) : [];
  try {
    checkTarget(command);
    const steps = command.do.map((_, at) => {
      step = at;
      return checkedStep(state, command, at);
    });
    for (const [at, { name, run, value }] of steps.entries()) {
      step = at;
      const injected = dryRun ? undefined : state.traffic.takeFailure(commandName(command), at);
      if (injected) fail(injected, `The step ${name} failed`);
      run(context, value);
      if (dryRun && state.options.dryRun === "strict") undo?.();
      if (name === "deleteUserGroup") break;
    }
    if (dryRun) undo?.();
    return { warnings };
  } catch (error) {
    undo?.();
    if (!(error instanceof StepError)) throw error;
    return { error: { step, code: error.code, message: error.message }, warnings };
  } finally {
    const hasProfile = platformAccess(state);
    for (const user of hadProfile) if (!hasProfile(user)) state.leaveRoles("user", user.id);
  }
}

function checkTarget(command: Command): void {
  if (command.do.length === 0) fail("error.command.malformed", "A command needs at least one step");
  if ("user" in command && command.user.includes("@") === (command.domain !== undefined)) {
    fail("error.command.malformed", "A user name that is not an address needs a domain, and an address takes none");
  }
}

function checkedStep({ options }: AdobeState, command: Command, at: number) {
  const name = stepName(command.do[at]);
  const run = ("user" in command ? userSteps : groupSteps).get(name);
  if (!run) fail("error.command.step.unknown", `Unknown step: ${name}`);
  if (options.maxSteps > 0 && at >= options.maxSteps) {
    fail("error.command.malformed", `A command can have at most ${options.maxSteps} steps`);
  }
  if (creations.includes(name) && at > 0) {
    const isSecond = creations.includes(stepName(command.do[0]));
    fail(`error.command.create.${isSecond ? "more_than_one" : "not_first"}`, "A creation step comes first, and once");
  }
  if (name === "removeFromOrg" && at < command.do.length - 1) {
    fail("error.command.removefromorg.not_last", "removeFromOrg must be the last step");
  }
  const count =
    options.membershipLimit === "perStep"
      ? Math.max(0, ...listLengths(command.do[at]))
      : command.do
          .slice(0, at + 1)
          .flatMap(listLengths)
          .reduce((sum, length) => sum + length, 0);
  if (count > mostNames) fail("error.command.add_remove.list_too_long", `At most ${mostNames} names are allowed`);
  return { name, run, value: command.do[at]?.[name] };
}

function listLengths({ add, remove }: Record<string, unknown> = {}): number[] {
  const lists: unknown[] = Object.values(add ?? remove ?? {});
  return lists.filter((list) => Array.isArray(list)).map((list) => list.length);
}
