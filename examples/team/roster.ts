export type Job = "analyst" | "marketer";

export interface Person {
  email: string;
  firstName: string;
  lastName: string;
  job: Job;
  /** The last day of access, for a contractor. The first `pulumi up` after it revokes. */
  until?: string;
  /** For a new hire: the program creates their Adobe account, and removes it when the line is deleted. */
  newAdobeAccount?: { country: string };
}

// One line for each person. Deleting it takes their roles away in Periscope, Treasure Data, EVRYTHNG and Adobe,
// and deletes their Periscope user. mParticle has no API for this: remove them under Settings > User Management.
export const roster: Person[] = [
  { email: "analyst@example.com", firstName: "Example", lastName: "Analyst", job: "analyst" },
  { email: "engineer@example.com", firstName: "Example", lastName: "Engineer", job: "analyst" },
  { email: "marketer@example.com", firstName: "Example", lastName: "Marketer", job: "marketer", until: "2036-03-31" },
  // A new hire needs no step in any console first. Treasure Data and EVRYTHNG give their roles once they have an account.
  {
    email: "new.hire@example.com",
    firstName: "New",
    lastName: "Hire",
    job: "analyst",
    newAdobeAccount: { country: "US" },
  },
];
