export type Power = "credentials" | "user management" | "admin" | "personal data";

export interface Powerful {
  /** A `role` is a built-in one, by name. A `flag` is set on a user, outside any role. */
  kind: "grant" | "role" | "flag";
  /** A grant is spelt as a fact, such as `tasks: privacy:*`. A closing ` …` stands for any further words, or none. */
  name: string;
  power: Power;
  why: string;
}

/** What deserves a second look at one vendor. The audit and the preview share it. */
export interface PowerfulTable {
  /** The first row that matches counts. */
  rows: Powerful[];
  /** The table's spelling of a grant that can be written in several ways. */
  respell?(grant: string): string;
  restrictions?: Restrictions;
}

/** Some entries of a role restrict, so that taking one away gives access. Grants are spelt as facts. */
export interface Restrictions {
  restricts(grant: string): boolean;
  /** What becomes visible, or may, when a role's grants change from these to those. */
  lifted(before: string[], after: string[]): string[];
}

const ANY = " …";

export function powerOf(table: PowerfulTable, kind: Powerful["kind"], given: string): Powerful | undefined {
  const text = (kind === "grant" ? table.respell?.(given) : undefined) ?? given;
  // Adobe's pages differ on the letter case of a built-in role's name.
  const isSame = (name: string) => (kind === "role" ? text.toLowerCase() === name.toLowerCase() : text === name);
  const matches = (name: string) => (name.endsWith(ANY) ? `${text} `.startsWith(name.slice(0, -1)) : isSame(name));
  return table.rows.find((row) => row.kind === kind && matches(row.name));
}
