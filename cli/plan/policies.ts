// A policy pack's violations. They are not in a preview's JSON, only in the engine's log of events.
import { z } from "zod";
import type { EventLog } from "./event-log";
import { resourceIn } from "./step-note";

const eventSchema = z.object({
  resourceUrn: z.string().default(""),
  message: z.string(),
  policyName: z.string(),
  policyPackName: z.string(),
  enforcementLevel: z.string(),
});

export interface Violation {
  text: string;
  /** It fails the preview. */
  isMandatory: boolean;
}

export function withoutColours(text: string): string {
  return text.replace(/<\{%.*?%\}>/g, "");
}

export async function violationsIn(log: EventLog): Promise<Violation[]> {
  const events = await log.read("policyEvent", eventSchema);
  return events.map(({ resourceUrn, message, policyName, policyPackName, enforcementLevel }) => {
    const reason = withoutColours(message).trim().replaceAll("\n", " ");
    return {
      text: `${resourceIn(resourceUrn)} violates the policy "${policyName}" of the pack "${policyPackName}": ${reason}`,
      isMandatory: enforcementLevel !== "advisory",
    };
  });
}
