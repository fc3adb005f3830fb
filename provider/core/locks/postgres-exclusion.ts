import { randomBytes } from "node:crypto";
import { messageOf, RbacError } from "../base/errors";
import { sharedSession } from "./postgres";
import { LockConnection } from "./postgres-connection";

/** The check is repeated, because a pooler may by chance give each client the session that it had before. */
const rounds = 8;

const advice = "Point `saas-rbac:lockUrl` at the server itself, or at a pooler in session mode.";

const holds = `
  SELECT EXISTS (
    SELECT FROM pg_locks
    WHERE locktype = 'advisory' AND granted AND pid = pg_backend_pid() AND objsubid = 1
      AND (classid::bigint << 32 | objid::bigint) = $1
  ) AS yes`;

async function answersYes(connection: LockConnection, sql: string, lock: string): Promise<boolean> {
  const [row] = await connection.query<{ yes: boolean }>(sql, [lock]);
  return row?.yes ?? false;
}

async function findExclusionFault(
  holder: LockConnection,
  contender: LockConnection,
  lock: string,
): Promise<string | undefined> {
  for (let round = 0; round < rounds; round++) {
    // An open transaction reserves the second connection's session, so that a pooler cannot use one session for both
    // connections.
    await contender.query("BEGIN");
    try {
      if (await answersYes(contender, "SELECT pg_try_advisory_xact_lock($1) AS yes", lock))
        return "a second connection took a lock that was held";
      if (!(await answersYes(holder, holds, lock))) return "a lock is not on the connection that took it";
    } finally {
      await contender.query("ROLLBACK");
    }
  }
  return undefined;
}

/**
 * Rejects if the locks at this URL do not keep two connections apart.
 * Resolves to why that could not be tried, if the server gives no second connection.
 */
export async function checkExclusion(url: string): Promise<{ untested?: string }> {
  const holder = await sharedSession(url, Infinity);
  const { server } = holder;
  const contender = await LockConnection.open(server, Infinity).catch(messageOf);
  if (typeof contender === "string") return { untested: contender };

  // The lock is random, because behind a pooler it may outlive this process and must not block the next check.
  const lock = randomBytes(8).readBigInt64BE().toString();
  let fault: string | undefined;
  try {
    await holder.query("SELECT pg_advisory_lock($1)", [lock]);
    fault = await findExclusionFault(holder, contender, lock);
  } catch (error) {
    throw new RbacError(`The locks of ${server.name} could not be tested (${holder.reason(error)}).\n${advice}`);
  } finally {
    await holder.query("SELECT pg_advisory_unlock($1)", [lock]).catch(() => {});
    contender.close("the check is over");
  }
  if (fault === undefined) return {};
  throw new RbacError(
    `${server.name} does not keep writers apart: ${fault}.\n` +
      `A pooler in transaction mode, such as PgBouncer, does this. ${advice}`,
  );
}
