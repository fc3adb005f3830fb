import { RbacError } from "../errors";
import type { Attempt, Held } from "./layer";
import { prepareNotes, readNote, writeNote } from "./postgres-notes";
import { Session } from "./postgres-session";
import { parseLockUrl } from "./postgres-url";

const sessions = new Map<string, Promise<Session>>();

async function openSession(url: string, timeoutMs: number): Promise<Session> {
  const session = await Session.open(parseLockUrl(url), timeoutMs);
  try {
    await prepareNotes(session);
    return session;
  } catch (error) {
    const failure = session.lost ? new Error(`${broken(session)}. Run the command again.`) : error;
    session.close("it could not be set up");
    throw failure;
  }
}

async function sharedSession(url: string, timeoutMs: number): Promise<Session> {
  const known = sessions.get(url);
  if (known) {
    const session = await known;
    if (!session.lost) return session;
    if (sessions.get(url) !== known) return sharedSession(url, timeoutMs);
  }
  const opening = openSession(url, timeoutMs);
  sessions.set(url, opening);
  opening.catch(() => sessions.delete(url));
  return opening;
}

function broken(session: Session): string {
  return `the connection to ${session.server.name} ended (${session.lost})`;
}

/** Part of the stored format: every version of the package must work out the same numbers. */
function lockNumbers(id: string): { lock: string; gate: string } {
  const number = (hex: string) => BigInt.asIntN(64, BigInt(`0x${hex}`)).toString();
  return { lock: number(id.slice(0, 16)), gate: number(id.slice(16)) };
}

async function describeHolder(session: Session, lock: string): Promise<string> {
  const sql = `
    SELECT application_name AS name FROM pg_locks JOIN pg_stat_activity USING (pid)
    WHERE locktype = 'advisory' AND granted AND datname = current_database() AND objsubid = 1
      AND (classid::bigint << 32 | objid::bigint) = $1`;
  const [holder] = await session.query<{ name: string }>(sql, [lock]).catch(() => []);
  return `${session.server.redact(holder?.name || "another process")} (through ${session.server.name})`;
}

async function unlock(session: Session, number: string): Promise<void> {
  // Ending the session is the only other way to free the lock.
  await session.query("SELECT pg_advisory_unlock($1)", [number]).catch((error) => session.close(session.reason(error)));
}

/**
 * Waiting inside the server would take a connection for each key, so waiters ask again and again.
 * A waiter holds the gate meanwhile, and everyone has to pass it: the holder cannot just take the lock again.
 */
async function waitToHold(session: Session, { id, pause }: Attempt): Promise<void> {
  const { lock, gate } = lockNumbers(id);
  const got = async (expression: string, ...values: string[]) =>
    (await session.query<{ got: boolean }>(`SELECT ${expression} AS got`, values))[0]?.got;
  const waitFor = async (number: string) => {
    while (!(await got("pg_try_advisory_lock($1)", number))) await pause(() => describeHolder(session, lock));
  };

  if (await got("CASE WHEN pg_try_advisory_xact_lock($1) THEN pg_try_advisory_lock($2) END", gate, lock)) return;
  await waitFor(gate);
  try {
    await waitFor(lock);
  } finally {
    await unlock(session, gate);
  }
}

export async function takePostgresLock(attempt: Attempt, url: string, timeoutMs: number): Promise<Held> {
  for (let tries = 1; ; tries++) {
    const session = await sharedSession(url, timeoutMs);
    try {
      await waitToHold(session, attempt);
      return held(session, attempt);
    } catch (error) {
      if (error instanceof RbacError) throw error;
      // An idle connection may have died unnoticed, which deserves one more try.
      if (session.lost && tries === 1) continue;
      const why = session.lost ? broken(session) : `${session.server.name} refused (${session.reason(error)})`;
      // eslint-disable-next-line preserve-caught-error -- the driver's error may hold the password
      throw new Error(`${why}. Nothing is written without this lock.`);
    }
  }
}

function held(session: Session, { id, lose }: Attempt): Held {
  const stopWatching = session.watch(() => lose(broken(session)));
  const confirmed = async <T>(work: () => Promise<T>) => {
    try {
      const result = await work();
      await session.confirm();
      return result;
    } catch (error) {
      throw session.lost ? new Error(`${broken(session)}. Run the command again.`) : error;
    }
  };
  return {
    readNote: () => confirmed(() => readNote(session, id)),
    leaveNote: (text) => confirmed(() => writeNote(session, id, text)),
    release() {
      stopWatching();
      return unlock(session, lockNumbers(id).lock);
    },
  };
}
