import { type Context, listing } from "../core";
import type { Adobe } from "./client";

/**
 * Warns if labels have no effect. There is no warning if that is unknown, because Adobe does not show the policy or the
 * policy lists no sandbox.
 */
export async function warnIfLabelsHaveNoEffect(
  context: Context<Adobe>,
  { labels = [], sandboxes = [] }: { labels?: string[]; sandboxes?: string[] },
): Promise<void> {
  const policy = labels.length > 0 && (await context.api.catalogues.labelPolicy.get().catch(() => undefined));
  if (!policy) return;
  const covered = policy.parameters?.sandboxes ?? [];
  const outside = covered.length > 0 ? sandboxes.filter((name) => !covered.includes(name)) : [];
  const effect = "labelled data is open to every role that has the permission";
  if (policy.status?.toLowerCase() === "inactive")
    context.warn(
      `labels restrict nobody while Adobe's label policy is inactive: ${effect}. Activate it under Permissions > Policies.`,
    );
  else if (outside.length > 0)
    context.warn(
      `labels restrict nobody in ${listing(outside)}, which Adobe's label policy leaves out: there, ${effect}.`,
    );
}
