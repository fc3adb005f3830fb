import { once } from "node:events";
import { readdirSync } from "node:fs";
import { connect, createServer, type AddressInfo } from "node:net";
import { inspect } from "node:util";
import { RbacError } from "../../../provider/core/base/errors";
import { startPostgres } from "../../support/postgres";
import { aborted, contender, newFolder, take } from "./contenders";

let postgres, database, url, folder;
let databases = 0;
beforeAll(async () => (postgres = await startPostgres()));
afterAll(() => postgres.stop());
beforeEach(async () => {
  database = `locks${++databases}`;
  await postgres.query(`CREATE DATABASE ${database}`);
  url = postgres.url.replace(/\w+$/, database);
  folder = newFolder();
});

const sql = (text) => postgres.query(text, undefined, url);
const connections = (columns) =>
  postgres.query(
    `SELECT ${columns} FROM pg_stat_activity WHERE datname = '${database}' AND application_name LIKE 'process %'`,
  );
const failure = (options) =>
  take({ folder, ...options }).then(
    () => Promise.reject(new Error("It was locked.")),
    (error) => error,
  );

/** Stands between the lock and the server, and breaks the connections that it has on command. */
async function relay() {
  const pairs = [];
  const server = createServer((near) => {
    const far = connect(postgres.port, "127.0.0.1");
    for (const socket of [near, far]) socket.on("error", () => {});
    near.pipe(far).pipe(near);
    pairs.push([near, far]);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: url.replace(`:${postgres.port}/`, `:${(server.address() as AddressInfo).port}/`),
    silence: () => pairs.flat().forEach((socket) => socket.unpipe()),
    dropOnNextUse() {
      for (const [near, far] of pairs)
        near
          .unpipe()
          .once("data", () => [near, far].forEach((socket) => socket.destroy()))
          .resume();
    },
    async close() {
      pairs.flat().forEach((socket) => socket.destroy());
      await once(server.close(), "close");
    },
  };
}

test("holds hundreds of keys on one connection, and keeps it for the next lock", async () => {
  const leases = await Promise.all(Array.from({ length: 300 }, (_, key) => take({ url, folder }, `policy ${key}`)));
  const held = async () => (await sql("SELECT 1 FROM pg_locks WHERE locktype = 'advisory'")).length;
  const before = await connections("pid");
  expect([before.length, await held()]).toEqual([1, 300]);
  await Promise.all(leases.map((lease) => lease.release()));
  expect(await held()).toBe(0);
  await (await take({ url, folder })).release();
  expect(await connections("pid")).toEqual(before);
});

test("writes the note to both places, reads the server's, and prunes old ones", async () => {
  const lease = await take({ url, folder });
  await lease.leave("from here");
  await lease.release();
  await sql("UPDATE saas_rbac_lock_notes SET note = note || ' and there', left_at = now() - interval '1 hour'");
  await sql("INSERT INTO saas_rbac_lock_notes VALUES ('old', '', now() - interval '2 days')");

  const local = await take({ folder });
  expect(local.note.text).toBe("from here");
  await local.release();
  const { text, ageMs } = await (await contender({ url, folder })).ask("take");
  expect([text, Math.round(ageMs / 3_600_000)]).toEqual(["from here and there", 1]);
  expect(await sql("SELECT 1 FROM saas_rbac_lock_notes")).toHaveLength(1);
});

test("a lost connection ends the lease, and the next lock connects again", async () => {
  const lease = await take({ url, folder });
  await connections("pg_terminate_backend(pid, 10000)");
  await aborted(lease.signal);
  expect(lease.signal.reason).toBeInstanceOf(RbacError);
  await expect(lease.leave("late")).rejects.toThrow(/Lost the lock on the manifest: the connection to PostgreSQL/);
  await lease.release();

  const next = await take({ url, folder });
  expect(next.note).toBeUndefined();
  await next.release();
});

test("a connection that falls silent ends the lease", async () => {
  const network = await relay();
  const lease = await take({ url: network.url, folder });
  network.silence();
  await aborted(lease.signal);
  await expect(lease.leave("late")).rejects.toThrow("no answer");
  await lease.release();
  await network.close();
});

test("replaces a connection that died while idle, but not one that died while holding", async () => {
  const network = await relay();
  await (await take({ url: network.url, folder })).release();
  network.dropOnNextUse();
  const lease = await take({ url: network.url, folder });
  await lease.leave("connected again");
  network.dropOnNextUse();
  await expect(lease.leave("late")).rejects.toThrow("Lost the lock");
  await lease.release();
  await network.close();
});

test("stops when its session is shared with another client, as behind a transaction pooler", async () => {
  const lease = await take({ url, folder });
  await sql(`
    CREATE FUNCTION share() RETURNS trigger LANGUAGE plpgsql
      AS $$ BEGIN PERFORM set_config('saas_rbac.session', 'another client', false); RETURN NEW; END $$;
    CREATE TRIGGER share BEFORE INSERT ON saas_rbac_lock_notes FOR EACH ROW EXECUTE FUNCTION share()`);
  await expect(lease.leave("note")).rejects.toThrow("pooler in session mode");
  await lease.release();
});

test("never settles for the file lock when the server is down", async () => {
  const network = await relay();
  await network.close();
  const error = await failure({ url: network.url });
  expect(error).toBeInstanceOf(RbacError);
  expect(error.message).toMatch(/Could not lock the manifest.*ECONNREFUSED.*saas-rbac:lockUrl/);
  expect(readdirSync(folder)).toEqual([]);
});

test("gives a user who may not create the table the SQL that lets it work", async () => {
  await sql("CREATE USER deployer PASSWORD 'limited'");
  const limited = url.replace(/\/\/.*@/, "//deployer:limited@");
  const { message } = await failure({ url: limited });
  expect(message).toContain("permission denied");
  await sql(message.slice(message.indexOf("CREATE TABLE")));

  const lease = await take({ url: limited, folder });
  await lease.leave("allowed");
  await sql("REVOKE INSERT ON saas_rbac_lock_notes FROM deployer");
  await expect(lease.leave("refused")).rejects.toThrow(/GRANT SELECT, INSERT.* TO "deployer"/);
  await lease.release();
  expect(await sql("SELECT note FROM saas_rbac_lock_notes")).toEqual([{ note: "allowed" }]);
});

test.each([
  ["postgres://postgres:hush%2Fhush@HOST/postgres", "authentication failed"],
  ["postgres://hush%2Fhush:hush%2Fhush@HOST/hush%2Fhush", "authentication failed"],
  ["postgres://HOST/postgres?user=hush%2Fhush&password=hush%2Fhush", "authentication failed"],
  ["postgres://postgres:hush/hush@HOST/postgres", "not a PostgreSQL URL"],
  ["postgres://localhost:1/hush@HOST/postgres", "not a PostgreSQL URL"],
  ["mysql://postgres:hush@HOST/postgres", "not a PostgreSQL URL"],
  ["host=localhost password=hush", "not a PostgreSQL URL"],
  ["", "not a PostgreSQL URL"],
])("keeps the password out of the error for %j", async (template, reason) => {
  const error = await failure({ url: template.replace("HOST", `127.0.0.1:${postgres.port}`) });
  expect(error.message).toContain(reason);
  expect(inspect(error)).not.toContain("hush");
});
