// A policy pack's violations. They are not in a preview's JSON, only in the engine's log of events.
import { createReadStream, existsSync } from "node:fs";
import { createInterface } from "node:readline";
import { z } from "zod";
import { parseJson } from "../../provider/core";
import { resourceIn } from "./result";

const eventSchema = z.object({
  policyEvent: z.object({
    resourceUrn: z.string().default(""),
    message: z.string(),
    policyName: z.string(),
    policyPackName: z.string(),
    enforcementLevel: z.string(),
  }),
});

export interface Violation {
  text: string;
  /** It fails the preview. */
  isMandatory: boolean;
}

export function withoutColours(text: string): string {
  return text.replace(/<\{%.*?%\}>/g, "");
}

export async function violationsIn(eventLog: string): Promise<Violation[]> {
  const violations: Violation[] = [];
  if (!existsSync(eventLog)) return violations;
  for await (const line of createInterface({ input: createReadStream(eventLog) })) {
    const event = line.includes('"policyEvent"') && eventSchema.safeParse(parseJson(line)).data?.policyEvent;
    if (!event) continue;
    const { resourceUrn, message, policyName, policyPackName, enforcementLevel } = event;
    const reason = withoutColours(message).trim().replaceAll("\n", " ");
    violations.push({
      text: `${resourceIn(resourceUrn)} violates the policy "${policyName}" of the pack "${policyPackName}": ${reason}`,
      isMandatory: enforcementLevel !== "advisory",
    });
  }
  return violations;
}
