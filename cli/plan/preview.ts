// Gets what `pulumi preview --json` prints, from a run of our own or from a file.
import { execFile } from "node:child_process";
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { z } from "zod";
import { type ClaimRecord, CLAIMS_COPY, claimsIn, codeOf, parseJson, RbacError } from "../../provider/core";
import { readJsonFile } from "../json-file";
import { NO_PULUMI } from "../pulumi";

const properties = z.record(z.string(), z.unknown()).optional();

const stateSchema = z.object({
  id: z.string().optional(),
  external: z.boolean().optional(),
  retainOnDelete: z.boolean().optional(),
  deletedWith: z.string().optional(),
  inputs: properties,
  outputs: properties,
  propertyDependencies: z.record(z.string(), z.array(z.string()).nullable()).optional(),
});

const stepSchema = z.object({
  op: z.string(),
  urn: z.string(),
  oldState: stateSchema.optional(),
  newState: stateSchema.optional(),
});
export type EngineStep = z.infer<typeof stepSchema>;

const previewSchema = z
  .object({
    steps: z.array(stepSchema).optional(),
    diagnostics: z
      .array(z.object({ urn: z.string().optional(), message: z.string().default(""), severity: z.string() }))
      .optional(),
    changeSummary: z.record(z.string(), z.number()).optional(),
  })
  .refine(({ steps, diagnostics, changeSummary }) => steps ?? diagnostics ?? changeSummary);

export type Preview = z.infer<typeof previewSchema> & {
  /** What the program's constructors claimed. A saved preview has none. */
  claims?: ClaimRecord[];
};

/** Flags of `pulumi up` that say nothing about its steps, and that `pulumi preview` lacks or must not have here. */
const IGNORED = /^(--(continue-on-error|yes|skip-preview|diff|json)(=.*)?|-[yfj])$/;
/** With these, the preview would be of another stack than the one whose settings are used. */
const MISLEADING = /^(--(stack|cwd|config-file)(=|$)|-[sC])/;

export function checkFlags(flags: string[]): void {
  const flag = flags.find((one) => MISLEADING.test(one));
  if (flag === undefined) return;
  throw new RbacError(
    `${flag} cannot go to Pulumi after --, since the accounts are read with this folder's config.\n` +
      "Run the command in the project's folder, and give --stack before the --.",
  );
}

function checked(preview: Preview, failure?: string): Preview {
  const errors = (preview.diagnostics ?? []).filter(({ severity }) => severity === "error");
  if (errors.length === 0 && failure === undefined && preview.changeSummary) return preview;
  // A program's own error arrives as what it printed.
  const told = (preview.diagnostics ?? []).filter(({ severity }) => ["error", "info#err"].includes(severity));
  const reasons = told.map(({ urn, message }) => {
    const text = message
      .replace(/<\{%.*?%\}>/g, "")
      .replace(/^error: /, "")
      .trimEnd();
    return urn && !urn.includes("::pulumi:pulumi:Stack::") ? `${urn.split("::").at(-1)}: ${text}` : text;
  });
  throw new RbacError(`The preview failed:\n${reasons.join("\n") || failure || "it did not come to its end."}`);
}

export async function savedPreview(file: string): Promise<Preview> {
  return checked(await readJsonFile(file, "preview", previewSchema, "pulumi preview --json --show-sames"));
}

export async function runPreview(stack: string | undefined, flags: string[]): Promise<Preview> {
  const folder = await mkdtemp(join(tmpdir(), "saas-rbac-plan-"));
  const copy = join(folder, "claims");
  const args = [
    "preview",
    "--json",
    "--show-sames",
    "--non-interactive",
    ...(stack === undefined ? [] : ["--stack", stack]),
  ];
  const options = {
    maxBuffer: Infinity,
    env: { ...process.env, PULUMI_SKIP_UPDATE_CHECK: "true", [CLAIMS_COPY]: copy },
  };
  try {
    const { error, stdout, stderr } = await new Promise<{ error: Error | null; stdout: string; stderr: string }>(
      (resolve) => {
        const all = [...args, ...flags.filter((flag) => !IGNORED.test(flag))];
        execFile("pulumi", all, options, (error, stdout, stderr) => resolve({ error, stdout, stderr })).stdin?.end();
      },
    );
    if (codeOf(error) === "ENOENT") throw new RbacError(NO_PULUMI);
    const preview = previewSchema.safeParse(parseJson(stdout)).data;
    const failure = error || !preview ? (stderr || stdout).replace(/^error: /m, "").trim() : undefined;
    return { ...checked(preview ?? {}, failure), claims: await readFile(copy, "utf8").then(claimsIn, () => undefined) };
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
