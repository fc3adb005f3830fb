import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { z } from "zod";
import { messageOf, RbacError } from "../provider/core";

const FILE_NAMES = ["Pulumi.json", "Pulumi.yaml", "Pulumi.yml"];

/** The nearest one in or above the folder, as `pulumi` finds it. */
export function projectFile(folder = process.cwd()): string | undefined {
  const file = FILE_NAMES.map((name) => join(folder, name)).find((candidate) => existsSync(candidate));
  return file ?? (dirname(folder) === folder ? undefined : projectFile(dirname(folder)));
}

export async function projectName(file: string): Promise<string> {
  const { parse } = await import("yaml");
  try {
    // The failsafe schema keeps a name such as 2024 as text.
    const project: unknown = parse(readFileSync(file, "utf8"), { schema: "failsafe", merge: true, logLevel: "error" });
    return z.object({ name: z.string() }).parse(project).name;
  } catch (error) {
    throw new RbacError(`The project's name could not be read from ${file}: ${messageOf(error)}`);
  }
}
