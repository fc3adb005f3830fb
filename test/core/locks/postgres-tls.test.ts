import { chownSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { withFullVerification } from "../../../provider/core/locks/postgres-tls";
import { authority } from "../../support/certificates";
import { scratchFolder } from "../../support/fixtures";
import { inFreshNode } from "../../support/fresh-node";
import { startPostgres } from "../../support/postgres";

let postgres;
beforeAll(async () => (postgres = await startPostgres()));
afterAll(() => postgres.stop());

/** Gives the server this certificate, or none. The user `strict` is let in only over TLS. */
async function serve(certificate?: { key: string; cert: string }) {
  const [{ data_directory: folder }] = await postgres.query("SHOW data_directory");
  const { uid, gid } = statSync(folder);
  const files = {
    "server.key": certificate?.key ?? "",
    "server.crt": certificate?.cert ?? "",
    "pg_hba.conf": "hostnossl all strict all reject\nhost all all all scram-sha-256\n",
  };
  for (const [name, text] of Object.entries(files)) {
    writeFileSync(join(folder, name), text, { mode: 0o600 });
    chownSync(join(folder, name), uid, gid);
  }
  const loadedAt = async () => (await postgres.query("SELECT pg_conf_load_time()::text AS at"))[0].at;
  const before = await loadedAt();
  await postgres.query(`ALTER SYSTEM SET ssl = ${certificate ? "on" : "off"}`);
  await postgres.query("SELECT pg_reload_conf()");
  while ((await loadedAt()) === before);
}

/** Takes a lock and lets it go. The driver prints its warning only once in a process. */
function lockWith(query: string, variables = {}, user = "postgres") {
  const url = `${postgres.url.replace("127.0.0.1", "localhost").replace("//postgres", `//${user}`)}?${query}`;
  const options = JSON.stringify({ url, folder: scratchFolder(), timeoutMs: 60_000 });
  const take = `core("locks").createLock(${options})({ key: "manifest", label: "the manifest" })`;
  return inFreshNode(`${take}.then((lease) => lease.release()).then(() => "locked")`, variables);
}

const locked = { value: "locked", stderr: "" };
const oneLine = (pattern: RegExp) => ({
  kind: "RbacError",
  error: expect.stringMatching(`^Could not lock the manifest: .*${pattern.source}.*$`),
  stderr: "",
});

test.each(["allow", "prefer", "require", "verify-ca", "verify-full"])(
  "sslmode=%s refuses a private certificate in one message, and takes it with sslrootcert",
  async (mode) => {
    const { issue, file } = authority();
    await serve(issue("localhost"));
    expect(await lockWith(`sslmode=${mode}`)).toEqual(oneLine(/Set `sslrootcert=<PEM file of its authority>`/));
    expect(await lockWith(`sslmode=${mode}&sslrootcert=${file}`)).toEqual(locked);
  },
);

test("a certificate for another host is refused, until the URL asks to check only its authority", async () => {
  const { issue, file } = authority();
  await serve(issue("db.example.test"));
  const query = `sslmode=verify-ca&sslrootcert=${file}`;
  expect(await lockWith(query)).toEqual(oneLine(/db\.example\.test.*`uselibpqcompat=true&sslmode=verify-ca&/));
  expect(await lockWith(`uselibpqcompat=true&${query}`)).toEqual(locked);
});

test("an expired certificate is refused", async () => {
  const { issue, file } = authority();
  await serve(issue("localhost", [-2, -1]));
  expect(await lockWith(`sslmode=require&sslrootcert=${file}`)).toEqual(oneLine(/has expired.*clock, and renew/));
});

test.each([
  ["sslmode=allow", {}],
  ["sslmode=prefer", {}],
  ["sslmode=require", {}],
  ["", { PGSSLMODE: "prefer" }],
])("%j with %j never falls back to plain text, and names the mode that does without TLS", async (query, variables) => {
  await serve();
  expect(await lockWith(query, variables)).toEqual(oneLine(/Turn TLS on at the server, or set `sslmode=disable`/));
  expect(await lockWith("sslmode=disable", variables)).toEqual(locked);
});

test("a server that takes only TLS is answered with the mode to set", async () => {
  await serve(authority().issue("localhost"));
  expect(await lockWith("", {}, "strict")).toEqual(oneLine(/no encryption.*set `sslmode=verify-full`/));
});

test.each([
  ["sslrootcert=missing.pem", /missing\.pem.*Check the files that `sslrootcert`/],
  ["sslrootcert=system", /without `sslrootcert=system`/],
])("%s names the fix", async (query, fix) => {
  expect(await lockWith(`sslmode=require&${query}`)).toEqual(oneLine(fix));
});

test.each(["", "?sslmode=disable", "?sslmode=no-verify", "?sslmode=require&uselibpqcompat=true"])(
  "a URL that ends in %j is left as it is",
  (query) => {
    const url = `postgres://user:sslmode=require@db.example.test/locks${query}`;
    expect(withFullVerification(url)).toBe(url);
  },
);
