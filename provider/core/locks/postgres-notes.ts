import { noteLifeMs } from "./layer";
import type { Lease } from "./lease";
import type { LockConnection } from "./postgres-connection";

// The schema is named, so that users with different search paths share one table.
const table = "public.saas_rbac_lock_notes";
const createTable = `CREATE TABLE IF NOT EXISTS ${table} (id text PRIMARY KEY, note text NOT NULL, left_at timestamptz NOT NULL);`;

async function explained<T>(connection: LockConnection, work: Promise<T>): Promise<T> {
  try {
    return await work;
  } catch (error) {
    if (connection.lost) throw error;
    // eslint-disable-next-line preserve-caught-error -- the driver's error may hold the password
    throw new Error(
      `${connection.server.name} cannot store the lock's notes (${connection.reason(error)}). ` +
        `Run this as the database's owner:\n  ${createTable}\n` +
        `  GRANT SELECT, INSERT, UPDATE, DELETE ON ${table} TO ${connection.user};`,
    );
  }
}

/** Creates the table if it is missing, and drops old notes. */
export function prepareNotes(connection: LockConnection): Promise<void> {
  async function prepare() {
    // IF NOT EXISTS needs the right to create even when the table is there, and fails when two run at once.
    const [found] = await connection.query<{ name: string | null }>("SELECT to_regclass($1) AS name", [table]);
    if (!found?.name) await connection.query(`SELECT pg_advisory_xact_lock(hashtext('${table}'), 0); ${createTable}`);
    await connection.query(`DELETE FROM ${table} WHERE left_at < now() - $1 * interval '1 millisecond'`, [noteLifeMs]);
  }
  return explained(connection, prepare());
}

export async function readNote(connection: LockConnection, id: string): Promise<Lease["note"]> {
  const sql = `
    SELECT note AS text, greatest(0, extract(epoch FROM clock_timestamp() - left_at) * 1000)::float8 AS "ageMs"
    FROM ${table} WHERE id = $1`;
  const [note] = await explained(connection, connection.query<{ text: string; ageMs: number }>(sql, [id]));
  return note;
}

export async function writeNote(connection: LockConnection, id: string, text: string): Promise<void> {
  const sql = `
    INSERT INTO ${table} (id, note, left_at) VALUES ($1, $2, clock_timestamp())
    ON CONFLICT (id) DO UPDATE SET note = excluded.note, left_at = excluded.left_at`;
  await explained(connection, connection.query(sql, [id, text]));
}
