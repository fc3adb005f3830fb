import { expire, RbacError } from "../../provider/core";
import { loadVendor } from "../../provider/vendors";
import type { Source } from "../access/targets";
import { reportOf } from "./report";

/** Enforces the end dates in the state of these stacks. */
export async function expireIn(sources: Source[], isDryRun: boolean): Promise<{ text: string; exitCode: 0 | 1 }> {
  for (const { stack } of sources.filter(({ hasPendingOperations }) => hasPendingOperations)) {
    throw new RbacError(
      `Stack ${stack} has pending operations, so its state may not be true. Nothing was changed.\n` +
        "If an update is running, wait for it to end. If one was interrupted, run `pulumi refresh`.",
    );
  }
  const resources = sources.flatMap(({ stack = "", session, managed, leftOver = [] }) => [
    ...managed.map((binding) => ({ ...binding, session, binding, stack })),
    ...leftOver.map((binding) => ({ ...binding, session, binding, stack, isLeftOver: true })),
  ]);
  const results = [...(await expire(loadVendor, resources, isDryRun))];
  const all = results.map(([{ binding, stack }, result]) => ({ ...result, binding, stack }));
  const text = sources.reduce((report, { session }) => session.clean(report), reportOf(all, isDryRun));
  return { text, exitCode: all.some(({ error }) => error !== undefined) ? 1 : 0 };
}
