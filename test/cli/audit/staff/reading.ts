import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { readStaff, type StaffOptions } from "../../../../cli/audit/staff";
import { failure, scratchFolder } from "../../../support/fixtures";

export const [A, B, C] = ["analyst@example.com", "builder@example.com", "clerk@example.com"];
export const LEAVER = "leaver@example.com";
export const LEAD = "lead@example.com";

/** Reads a file of this content, which the summary and warnings call `staff.csv`. */
export async function read(content: string | Buffer, options?: StaffOptions) {
  const file = join(scratchFolder(), "staff.csv");
  writeFileSync(file, content);
  const { addresses, summary, warnings } = await readStaff(file, options);
  const shorten = (text: string) => text.replace(file, "staff.csv");
  return { addresses: [...addresses], summary: shorten(summary), warnings: warnings.map(shorten) };
}

export const refusal = (content: string | Buffer, options?: StaffOptions) => failure(read(content, options));

/** Exactly these addresses, and one warning for each pattern. */
export function staff(addresses: string[], ...warnings: (string | RegExp)[]) {
  const matching = (part: string | RegExp) =>
    typeof part === "string" ? expect.stringContaining(part) : expect.stringMatching(part);
  return { addresses, summary: expect.any(String), warnings: warnings.map(matching) };
}
