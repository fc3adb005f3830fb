import { RbacError } from "../base/errors";
import type { Attempt, HeldLock } from "./layer";
import { LockConnection } from "./postgres-connection";
import { prepareNotes, readNote, writeNote } from "./postgres-notes";
import { parseLockUrl } from "./postgres-url";

const sessions = new Map<string, Promise<LockConnection>>();

async function openSession(url: string, timeoutMs: number): Promise<LockConnection> {
  const connection = await LockConnection.open(parseLockUrl(url), timeoutMs);
  try {
    await prepareNotes(connection);
    return connection;
  } catch (error) {
    const failure = connection.lost ? new Error(`${broken(connection)}. Run the command again.`) : error;
    connection.close("it could not be set up");
    throw failure;
  }
}

export async function sharedSession(url: string, timeoutMs: number): Promise<LockConnection> {
  const known = sessions.get(url);
  if (known) {
    const connection = await known;
    if (!connection.lost) return connection;
    if (sessions.get(url) !== known) return sharedSession(url, timeoutMs);
  }
  const opening = openSession(url, timeoutMs);
  sessions.set(url, opening);
  opening.catch(() => sessions.delete(url));
  return opening;
}

function broken(connection: LockConnection): string {
  return `the connection to ${connection.server.name} ended (${connection.lost})`;
}

/** These numbers are part of the stored format: every version of the package must calculate the same ones. */
function lockNumbers(id: string): { lock: string; gate: string } {
  const number = (hex: string) => BigInt.asIntN(64, BigInt(`0x${hex}`)).toString();
  return { lock: number(id.slice(0, 16)), gate: number(id.slice(16)) };
}

async function describeHolder(connection: LockConnection, lock: string): Promise<string> {
  const sql = `
    SELECT application_name AS name FROM pg_locks JOIN pg_stat_activity USING (pid)
    WHERE locktype = 'advisory' AND granted AND datname = current_database() AND objsubid = 1
      AND (classid::bigint << 32 | objid::bigint) = $1`;
  const [holder] = await connection.query<{ name: string }>(sql, [lock]).catch(() => []);
  return `${connection.server.redact(holder?.name || "another process")} (through ${connection.server.name})`;
}

async function unlock(connection: LockConnection, number: string): Promise<void> {
  // Ending the session is the only other way to free the lock.
  await connection
    .query("SELECT pg_advisory_unlock($1)", [number])
    .catch((error) => connection.close(connection.reason(error)));
}

/**
 * Waiting inside the server would need a connection for each key, so waiters poll. A waiter holds a second lock, the
 * gate, while it polls. Everyone needs the gate first, so the last holder cannot simply take the lock again.
 */
async function waitToHold(connection: LockConnection, { id, pause }: Attempt): Promise<void> {
  const { lock, gate } = lockNumbers(id);
  const got = async (expression: string, ...values: string[]) =>
    (await connection.query<{ got: boolean }>(`SELECT ${expression} AS got`, values))[0]?.got;
  const waitFor = async (number: string) => {
    while (!(await got("pg_try_advisory_lock($1)", number))) await pause(() => describeHolder(connection, lock));
  };

  if (await got("CASE WHEN pg_try_advisory_xact_lock($1) THEN pg_try_advisory_lock($2) END", gate, lock)) return;
  await waitFor(gate);
  try {
    await waitFor(lock);
  } finally {
    await unlock(connection, gate);
  }
}

export async function takePostgresLock(attempt: Attempt, url: string, timeoutMs: number): Promise<HeldLock> {
  for (let tries = 1; ; tries++) {
    const connection = await sharedSession(url, timeoutMs);
    try {
      await waitToHold(connection, attempt);
      return held(connection, attempt);
    } catch (error) {
      if (error instanceof RbacError) throw error;
      // An idle connection may have died unnoticed, so we try once more.
      if (connection.lost && tries === 1) continue;
      const why = connection.lost
        ? broken(connection)
        : `${connection.server.name} refused (${connection.reason(error)})`;
      // eslint-disable-next-line preserve-caught-error -- the driver's error may hold the password
      throw new Error(`${why}. Nothing is written without this lock.`);
    }
  }
}

function held(connection: LockConnection, { id, lose }: Attempt): HeldLock {
  const stopWatching = connection.watch(() => lose(broken(connection)));
  const confirmed = async <T>(work: () => Promise<T>) => {
    try {
      const result = await work();
      await connection.confirm();
      return result;
    } catch (error) {
      throw connection.lost ? new Error(`${broken(connection)}. Run the command again.`) : error;
    }
  };
  return {
    readNote: () => confirmed(() => readNote(connection, id)),
    leaveNote: (text) => confirmed(() => writeNote(connection, id, text)),
    release() {
      stopWatching();
      return unlock(connection, lockNumbers(id).lock);
    },
  };
}
