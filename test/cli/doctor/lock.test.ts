import { checkMachine } from "../../../cli/doctor/machine";
import { scratchFolder } from "../../support/fixtures";
import { pooler } from "../../support/pooler";
import { startPostgres } from "../../support/postgres";
import { sourceOf } from "../audit/setting";

let postgres;
beforeAll(async () => (postgres = await startPostgres()));
afterAll(() => postgres.stop());

async function lockCheck(url) {
  const { checks } = await checkMachine(sourceOf({ SAAS_RBAC_LOCK_URL: url, SAAS_RBAC_LOCK_DIR: scratchFolder() }));
  return checks.find(({ name }) => name === "lock");
}

const passed = { name: "lock", result: "ok", detail: "taken and released, in PostgreSQL, for all machines" };

test("passes on the server itself, and leaves no lock behind", async () => {
  expect(await lockCheck(postgres.url)).toEqual(passed);
  expect(await postgres.query("SELECT 1 FROM pg_locks WHERE locktype = 'advisory'")).toEqual([]);
});

test("passes through a pooler in session mode", async () => {
  expect(await lockCheck(await pooler(postgres.url, { mode: "session", size: 2 }))).toEqual(passed);
});

test.each([
  [1, "newest", "a second connection took a lock that was held"],
  [3, "newest", "a second connection took a lock that was held"],
  [2, "oldest", "a second connection took a lock that was held"],
  [3, "oldest", "a lock is not on the connection that took it"],
])("fails through a pooler in transaction mode, with %d sessions and the %s first", async (size, reuse, fault) => {
  const url = await pooler(postgres.url, { mode: "transaction", size, reuse });
  expect(await lockCheck(url)).toEqual({
    name: "lock",
    result: "FAILED",
    detail:
      `PostgreSQL at ${new URL(url).host}/postgres does not keep writers apart: ${fault}.\n` +
      "A pooler in transaction mode, such as PgBouncer, does this. " +
      "Point `saas-rbac:lockUrl` at the server itself, or at a pooler in session mode.",
  });
});

test("warns when there is no second connection to test with", async () => {
  expect(await lockCheck(await pooler(postgres.url, { mode: "session", size: 1 }))).toMatchObject({
    result: "warning",
    detail: expect.stringContaining("taken and released, but not tested against a second connection"),
  });
});

test("a wrong password fails, and is not shown", async () => {
  const check = await lockCheck(postgres.url.replace(/:[\w-]+@/, ":hush-hush@"));
  expect(check).toMatchObject({ result: "FAILED", detail: expect.stringContaining("authentication failed") });
  expect(check.detail).not.toContain("hush");
});
