// The engine's log of events, which has what its other output leaves out.
import { createReadStream, existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import type { z } from "zod";
import { isRecord, parseJson } from "../../provider/core";

export class EventLog {
  /** The variable makes the flag available, as it does for the Automation API. */
  readonly env = { PULUMI_DEBUG_COMMANDS: "true" };
  readonly flag: string;
  private readonly file: string;

  constructor(folder: string) {
    this.file = join(folder, "events");
    this.flag = `--event-log=${this.file}`;
    rmSync(this.file, { force: true });
  }

  /** `kind` is such as `policyEvent`. The log may be large, so only those lines are parsed. */
  async read<T>(kind: string, schema: z.ZodType<T>): Promise<T[]> {
    const events: T[] = [];
    if (!existsSync(this.file)) return events;
    for await (const line of createInterface({ input: createReadStream(this.file) })) {
      const event = line.includes(`"${kind}"`) ? parseJson(line) : undefined;
      const parsed = schema.safeParse(isRecord(event) ? event[kind] : undefined);
      if (parsed.success) events.push(parsed.data);
    }
    return events;
  }
}
