import { declare } from "../support/declaration";
import { belowEngine, failure } from "../support/fixtures";

const bind = (roleId, ...subjects) => declare("evrythng:RoleSubjectBinding", { roleId, subjects });
const scanned = ({ requests }) => requests.filter(({ path }) => path.includes("/operators/")).length;

async function withOperators(count, evrythng = {}) {
  const { emulator, stack } = await belowEngine({ evrythng });
  for (let at = 0; at < count; at++) emulator.evrythng.addOperator({ email: `p${at}@example.com` });
  return { emulator, stack, roleId: emulator.evrythng.addOperatorRole({ name: "Team" }).id };
}

test("a key that may not read operators says what to write instead, without trying them all", async () => {
  const { emulator, stack, roleId } = await withOperators(50, { otherOperators: "hidden" });
  expect(await failure(stack.preview({ team: bind(roleId, "user:analyst@example.com") }))).toMatch(
    /does not let this key read other operators.*\nWrite "operator:<id>" instead/,
  );
  expect(scanned(emulator)).toBe(3);
});

test("an account that is too large for its daily allowance is not scanned", async () => {
  const { emulator, stack, roleId } = await withOperators(120, { dailyLimit: 200 });
  expect(await failure(stack.preview({ team: bind(roleId, "user:p60@example.com") }))).toMatch(
    /more than half of the \d+ calls that are left today.\nWrite "operator:<id>" instead/,
  );
  expect(scanned(emulator)).toBe(3);
});

test.each([0, 5000])("a limit for each second on /actions does not stop a scan (daily: %d)", async (dailyLimit) => {
  const { emulator, stack, roleId } = await withOperators(120, { actionsPerSecond: 30, dailyLimit });
  await stack.up({ team: bind(roleId, "user:p60@example.com") });
  expect(emulator.evrythng.accesses.filter(({ role }) => role === roleId)).toHaveLength(1);
});

test("the daily limit still counts beside a limit for each second", async () => {
  const { stack, roleId } = await withOperators(120, { actionsPerSecond: 30, dailyLimit: 200 });
  expect(await failure(stack.preview({ team: bind(roleId, "user:p60@example.com") }))).toMatch(
    /half of the 1\d\d calls/,
  );
});

test.each([
  ["a daily limit on another path", { url: { path: "/thngs" }, access: "crud", limit: { rate: "day" } }],
  ["a daily limit on writes", { url: { path: "/" }, access: "cud", limit: { rate: "day" } }],
  ["a limit for each minute on every path", { url: { path: "/" }, access: "crud", limit: { rate: "minute" } }],
])("%s does not stop a scan", async (_, limit) => {
  const { emulator, stack, roleId } = await withOperators(20);
  emulator.inject({ path: "/rateLimits", status: 200, body: [{ rateLimits: [{ ...limit, hitsRemaining: 1 }] }] });
  expect((await stack.preview({ team: bind(roleId, "user:p10@example.com") })).changes).toEqual({ create: 1 });
});

test("no operator is read twice in a run, and the scan ends at the last address that is wanted", async () => {
  const { emulator, stack, roleId } = await withOperators(100);
  await stack.up({ team: bind(roleId, "user:p50@example.com"), admins: bind("admin", "user:p51@example.com") });
  expect(scanned(emulator)).toBeLessThan(70);
});

test.each([true, false])(
  "one operator under two spellings in two roles is an error (address first: %s)",
  async (addressFirst) => {
    const { emulator, stack, roleId } = await withOperators(0);
    const { id } = emulator.evrythng.operators.find(({ email }) => email === "analyst@example.com");
    const [team, admins] = [bind(roleId, "user:analyst@example.com"), bind("admin", `operator:${id}`)];
    await stack.up(addressFirst ? { team } : { admins });
    expect(await failure(stack.preview({ team, admins }))).toContain(
      `declares operator:${id}, which is user:analyst@example.com`,
    );
  },
);

test("the key's own operator is protected under its address", async () => {
  const { stack, roleId } = await withOperators(0);
  expect(await failure(stack.preview({ team: bind(roleId, "user:admin@example.com") }))).toContain(
    "the key's own operator",
  );
});
