// The audit's result. `--format json` prints it as it is, so docs/audit.md describes every field.
import type { Power } from "../../provider/core";
import type { LeftOut } from "../choice";

/** Raised when a field is removed or changes its meaning. */
export const REPORT_VERSION = 1;

export interface Report {
  version: typeof REPORT_VERSION;
  generatedAt: string;
  /** False if any account could not be read. */
  complete: boolean;
  stacks: string[];
  /** Those of `stacks` for which no config was used. */
  stateOnly: StateOnly[];
  who?: string[];
  accounts: AccountStatus[];
  /** The vendors that have no entry in `accounts`. They do not count against `complete`. */
  leftOut: LeftOut[];
  findings: Finding[];
  access: Access[];
  roles: RoleSummary[];
}

export interface StateOnly {
  stack: string;
  reason: string;
}

export interface AccountStatus {
  /** What the rest of the report calls it: the vendor's name, with more if the vendor has several. */
  id: string;
  vendor: string;
  tenant?: string;
  status: "read" | "failed";
  error?: string;
  limits: string[];
  search?: Search;
}

export interface Search {
  result: "found" | "nothing" | "not checked";
  reason?: string;
}

export interface RoleName {
  id: string;
  name: string;
}

export interface RoleSummary extends RoleName {
  account: string;
  builtIn: boolean;
  grants: string[];
  /** Those of `grants` that are powerful. */
  powerfulGrants: string[];
  powers: Power[];
  /** `null` where the vendor does not tell. */
  holderCount: number | null;
}

export interface Access {
  /** An address in lower case, or else a subject. */
  who: string;
  name?: string;
  holdings: Holding[];
}

export interface Holding {
  account: string;
  subject: string;
  roles: RoleName[];
  flags?: string[];
  lastSignIn?: string | null;
  twoFactor?: boolean;
}

/** In the order in which they are shown. */
export const FINDING_TITLES = {
  drift: "Drift",
  "unmanaged-role": "Unmanaged role",
  "unmanaged-member": "Unmanaged member",
  "unmanaged-grant": "Unmanaged grant",
  powerful: "Powerful access",
  "unheld-role": "Role that nobody holds",
  dormant: "Dormant user",
  "no-two-factor": "No two-factor sign-in",
};

export interface Finding {
  kind: keyof typeof FINDING_TITLES;
  account: string;
  message: string;
  role?: RoleName;
  subject?: string;
  grants?: string[];
  /** What happened at the vendor. */
  change?: "added" | "removed" | "changed" | "deleted";
  stack?: string;
  urn?: string;
  powers?: Power[];
  /** Subjects; `null` where the vendor does not tell. */
  holders?: string[] | null;
}

export type AccountFinding = Omit<Finding, "account">;

export function failsCheck({ kind }: Finding): boolean {
  return kind === "drift" || kind.startsWith("unmanaged-");
}
