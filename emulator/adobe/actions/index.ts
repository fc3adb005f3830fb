import { z } from "zod";
import { type Api, Refusal, refuse } from "../../core/api";
import type { AdobeState } from "../state";
import { admit, userManagement } from "../user-management";
import { body, type Context } from "../wire";
import { type Command, commandName, commandRank, commandSchema, type Remark, runCommand } from "./command";
import { isReadOnlyError } from "./step";

export const actionPath = `${userManagement}/action/`;

const request = z.array(commandSchema).min(1).max(10);

export function isDryRun(testOnly: string | undefined): boolean {
  return testOnly?.toLowerCase() === "true";
}

/** The one endpoint for every write of the User Management API. */
export function actionRoutes(api: Api<AdobeState>): void {
  api.post(`${actionPath}:org`, (c) => {
    const { state } = c.env;
    const { commandOrder, dryRunsCounted, readOnlyReply, stepNumbers } = state.options;
    const dryRun = isDryRun(c.req.query("testOnly"));
    admit(c, "action", { counted: !dryRun || dryRunsCounted });

    const queue = commands(c).map((command, index) => ({ command, index }));
    if (commandOrder === "byKind") queue.sort((a, b) => commandRank(a.command) - commandRank(b.command));
    const outcomes = queue.map((entry) => ({ ...entry, ...runCommand(state, entry.command, dryRun) }));

    const show = ({ command, index }: (typeof queue)[number], { step, message }: Remark) => ({
      index,
      step: stepNumbers === "number" ? step : String(step),
      message,
      requestID: command.requestID,
      user: commandName(command),
    });
    const errors = outcomes.flatMap(({ error, ...entry }) =>
      error ? { ...show(entry, error), errorCode: error.code } : [],
    );
    const warnings = outcomes.flatMap((entry) =>
      entry.warnings.map((one) => ({ ...show(entry, one), warningCode: one.code })),
    );
    const passed = outcomes.length - errors.length;
    const reply = {
      result: errors.length === 0 ? "success" : passed > 0 ? "partial" : "error",
      completed: dryRun ? 0 : passed,
      notCompleted: errors.length,
      completedInTestMode: dryRun ? passed : 0,
      errors: errors.length > 0 ? c.env.mix(errors) : undefined,
      warnings: warnings.length > 0 ? c.env.mix(warnings) : undefined,
    };
    const isBad = readOnlyReply === "badRequest" && errors.some(({ errorCode }) => isReadOnlyError(errorCode));
    return c.json(reply, isBad ? 400 : 200);
  });
}

function commands(c: Context): Command[] {
  try {
    return body(c, request);
  } catch (error) {
    if (error instanceof Refusal) refuse(400, error.message, "error.command.malformed");
    throw error;
  }
}
