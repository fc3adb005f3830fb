// The private folder through which the CLI talks to the program and the provider of one Pulumi run.
// It holds secret arguments in plain text, so only its owner can open it, and the CLI deletes it afterwards.
import { appendFileSync, existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseJson } from "../base/json";
import type { ClaimRecord } from "../claims/claim";
import { CLAIMS_COPY, claimsIn } from "../claims/file";
import { type PlanLink, type Report, reportSchema } from "./plan-link";

const [FOLDER, COMMAND] = ["SAAS_RBAC_PLAN_FOLDER", "SAAS_RBAC_PLAN_COMMAND"];

/** What one Pulumi run has handed over. */
export interface Handover {
  /** What the program's constructors claimed. */
  claims: ClaimRecord[];
  reports: Report[];
}

/** The CLI's end. */
export class PlanFolder {
  readonly path = mkdtempSync(join(tmpdir(), "saas-rbac-plan-"));
  /** The environment variables that lead Pulumi's processes here. */
  readonly variables: Record<string, string>;

  constructor(command: PlanLink["command"]) {
    this.variables = { [FOLDER]: this.path, [COMMAND]: command, [CLAIMS_COPY]: join(this.path, "claims") };
  }

  /** Gives what was handed over since the last call. A line that cannot be parsed is missing, like one never written. */
  take(): Handover {
    const reports = this.takeFile("reports").split("\n");
    return {
      claims: claimsIn(this.takeFile("claims")),
      reports: reports.flatMap((line) => reportSchema.safeParse(parseJson(line)).data ?? []),
    };
  }

  remove(): void {
    rmSync(this.path, { recursive: true, force: true });
  }

  private takeFile(name: string): string {
    const file = join(this.path, name);
    const text = existsSync(file) ? readFileSync(file, "utf8") : "";
    rmSync(file, { force: true });
    return text;
  }
}

/** The provider's end, if the CLI started this run. */
export function planLinkIn(env: NodeJS.ProcessEnv): PlanLink | undefined {
  const folder = env[FOLDER];
  if (!folder) return undefined;
  return {
    command: env[COMMAND] === "apply" ? "apply" : "plan",
    report: (report) => appendFileSync(join(folder, "reports"), `${JSON.stringify(report)}\n`, { mode: 0o600 }),
  };
}
