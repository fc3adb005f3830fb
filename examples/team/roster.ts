export type Job = "analyst" | "marketer";

export interface Person {
  email: string;
  firstName: string;
  lastName: string;
  job: Job;
  /** EVRYTHNG's API gives no emails; `evrythng.getOperators()` lists these ids. */
  operatorId: string;
  /** For someone who has a Periscope user already, which is then imported. Leave it out to invite them. */
  periscopeId?: string;
}

// One line for each person. Deleting it takes their roles away in Periscope, Treasure Data, EVRYTHNG and Adobe,
// and deletes their Periscope user. mParticle has no API for this: remove them under Settings > User Management.
// prettier-ignore
export const roster: Person[] = [
  { email: "analyst@example.com", firstName: "Example", lastName: "Analyst", job: "analyst", operatorId: "b00000000000000000000001", periscopeId: "user-2" },
  { email: "engineer@example.com", firstName: "Example", lastName: "Engineer", job: "analyst", operatorId: "b00000000000000000000002", periscopeId: "user-3" },
  { email: "marketer@example.com", firstName: "Example", lastName: "Marketer", job: "marketer", operatorId: "b00000000000000000000003", periscopeId: "user-4" },
];
