/** A user who may give some roles to other users. */
export interface Delegation {
  /** The user's id, as a subject. */
  subject: string;
  roleIds: string[];
  /** Whole sentences that the vendor adds to the finding. */
  remarks: string[];
}

/** What users can do apart from their roles and flags. */
export interface OtherRights {
  delegations: Delegation[];
  /** The grants that a user has and that none of their roles gives. */
  unexplained: { subject: string; grants: string[] }[];
  /** What could not be checked, as whole sentences. */
  limits: string[];
}
