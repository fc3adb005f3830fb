import { documentIn, documentNames, harshest } from "../faults/documents";
import { declare } from "../support/declaration";
import { programOf } from "../support/program-of";
import { afterTest, emulated, scratchFolder } from "../support/fixtures";
import { startPostgres } from "../support/postgres";
import { createStack } from "../support/stack";

const TEAMS = ["red", "green", "blue"];
const rolesOf = (team) => Array.from({ length: 8 }, (_, n) => `${team}-${n}`);
const everyRole = TEAMS.flatMap(rolesOf).sort();

function countdown(count: number) {
  const seen = new Set();
  let reach;
  const reached = new Promise((resolve) => (reach = resolve));
  return { reached, seen, mark: (team) => seen.add(team).size >= count && reach() };
}

/**
 * Three stacks deploy at once, in the worst order that the locks allow: each one's first write is held on its way
 * until the others say that they wait for the lock, or else until all have sent one and those ahead have finished.
 */
async function race(lockSettings: () => object) {
  const emulator = await emulated({ ...harshest, mparticle: { version: "absent", requestsPerMinute: 0 } });
  const others = documentNames.slice(1).map((name) => documentIn(emulator, name));
  const [waiting, writing] = [countdown(TEAMS.length - 1), countdown(TEAMS.length)];
  const runs = new Map();

  async function deploy(team, place) {
    const env = { ...emulator.env, SAAS_RBAC_REQUEST_TIMEOUT: "150", SAAS_RBAC_READ_BACK_TIMEOUT: "2" };
    const stack = await createStack({ env: { ...env, ...lockSettings() } });
    afterTest(() => stack.dispose());
    const declared = Object.fromEntries([
      ...rolesOf(team).map((name) => [name, declare("mparticle:CustomRole", { name, tasks: ["rules:view"] })]),
      ...others.map((document, n) => [`entry-${n}`, document.resource(place)]),
    ]);
    const onEvent = ({ diagnosticEvent }: { diagnosticEvent?: { message: string } }) =>
      diagnosticEvent?.message.includes("Waiting for the lock on the role manifest") && waiting.mark(team);
    await stack.up(programOf(declared), { parallel: 16, onEvent });
  }

  for (const [place, team] of TEAMS.entries()) {
    emulator.inject({
      vendor: "mparticle",
      when: ({ write, body }) => write && JSON.stringify(body).includes(`"${team}-`),
      async run() {
        const ahead = [...writing.seen].map((other) => runs.get(other));
        writing.mark(team);
        await Promise.race([waiting.reached, writing.reached.then(() => Promise.allSettled(ahead))]);
      },
    });
    runs.set(team, deploy(team, place));
  }
  await Promise.all(runs.values());
  return {
    roles: emulator.mparticle.roles.map(({ role_id }) => role_id).sort(),
    entries: others.map((document) => document.held()),
  };
}

const nothingLost = { roles: everyRole, entries: Array(2).fill([0, 1, 2]) };

test("stacks on one machine lose nothing", async () => {
  const folder = scratchFolder();
  expect(await race(() => ({ SAAS_RBAC_LOCK_DIR: folder }))).toEqual(nothingLost);
});

test("stacks that share only PostgreSQL lose nothing", async () => {
  const postgres = await startPostgres();
  afterTest(() => postgres.stop());
  const settings = () => ({ SAAS_RBAC_LOCK_DIR: scratchFolder(), SAAS_RBAC_LOCK_URL: postgres.url });
  expect(await race(settings)).toEqual(nothingLost);
});

test("stacks that share no lock all report success, and lose the roles of all but one", async () => {
  const { roles } = await race(() => ({ SAAS_RBAC_LOCK_DIR: scratchFolder() }));
  expect(TEAMS.map(rolesOf)).toContainEqual(roles);
});
