import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { z } from "zod";
import { codeOf, messageOf, parseJson, RbacError } from "../provider/core";

export const NO_PULUMI = "The pulumi command was not found. Install it, and put it on PATH.";

/** Runs the user's own `pulumi` in the current folder with `input` on its stdin, and gives what it prints. */
export async function pulumiWith(input: string, ...args: string[]): Promise<string> {
  try {
    const options = { maxBuffer: Infinity, env: { ...process.env, PULUMI_SKIP_UPDATE_CHECK: "true" } };
    const running = promisify(execFile)("pulumi", [...args, "--non-interactive"], options);
    // If it stops before it has read everything, its own message says why.
    running.child.stdin?.on("error", () => {}).end(input);
    return (await running).stdout;
  } catch (error) {
    if (codeOf(error) === "ENOENT") throw new RbacError(NO_PULUMI);
    const said = z.object({ stderr: z.string().min(1) }).safeParse(error).data?.stderr ?? messageOf(error);
    throw new RbacError(`\`pulumi ${args.join(" ")}\` failed: ${said.replace(/^error: /, "").trim()}`);
  }
}

export const pulumi = (...args: string[]) => pulumiWith("", ...args);

export async function pulumiJson<T>(schema: z.ZodType<T>, ...args: string[]): Promise<T> {
  const parsed = schema.safeParse(parseJson(await pulumi(...args)));
  if (parsed.success) return parsed.data;
  throw new RbacError(`\`pulumi ${args.join(" ")}\` printed something unexpected. Check \`pulumi version\`.`);
}
