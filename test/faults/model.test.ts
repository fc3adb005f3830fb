// Random programs, console edits and faults. The model is a set of grants, each a line such as `role a rules:view`.
import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { startEmulator } from "../../emulator";
import { declare, secret } from "../support/declaration";
import { fastStack } from "../support/fast-stack";
import { scratchFolder } from "../support/fixtures";
import { END, mishaps, sameClaimsFile } from "./mishaps";

const SEED = Number(process.env.MODEL_SEED ?? 20240607);
const RUNS = Number(process.env.MODEL_RUNS ?? 14);

const TASKS = ["rules:view", "audiences:view", "privacy:*"];
const TYPES = ["WorkflowProject", "MasterSegmentConfigs", "CookieConsent"];
const OPERATIONS = ["view", "edit"];
const PEOPLE = ["analyst@example.com", "engineer@example.com"];
const GROUPS = ["Readers", "Writers"];

/** The vendors as the console shows them. Whatever is named `stranger`, or is the other type, is in no program. */
function world({ mparticle, treasuredata, periscope }) {
  const policy = treasuredata.addPolicy({ name: "Shared" });
  for (const name of [...GROUPS, "stranger"]) periscope.addRole({ name });
  const toggled = (list, item, same = (held) => held === item) =>
    list.some(same) ? list.filter((held) => !same(held)) : [...list, item];

  return {
    policy,
    grants: (): string[] => [
      ...mparticle.roles.flatMap(({ role_id, tasks }) => tasks.map(({ task_id }) => `role ${role_id} ${task_id}`)),
      ...Object.keys(policy.permissions).flatMap((type) =>
        policy.permissions[type].map(({ operation }) => `type ${type} ${operation}`),
      ),
      ...periscope.users.flatMap(({ email, roles }) => roles.map((id) => `member ${periscope.role(id).name} ${email}`)),
    ],
    toggle([kind, target, grant]) {
      if (kind === "role") {
        const role = mparticle.role(target) ?? (target === "stranger" && mparticle.addRole({ role_id: target }));
        const same = ({ task_id }) => task_id === grant;
        if (role) mparticle.edit(() => (role.tasks = toggled(role.tasks, { task_id: grant }, same)));
      } else if (kind === "type") {
        const same = ({ operation }) => operation === grant;
        policy.permissions[target] = toggled(policy.permissions[target] ?? [], { operation: grant }, same);
      } else {
        periscope.user(grant).roles = toggled(periscope.user(grant).roles, periscope.role(target).id);
      }
    },
  };
}

const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 4 });
const some = (keys, arbitrary) => fc.record(Object.fromEntries(keys.map((key) => [key, maybe(arbitrary)])));
const given = (record) => Object.entries<never>(record).filter(([, value]) => value !== undefined) as [string, never][];
const one = (...values) => fc.constantFrom(...values);
// Each type and each member belongs to one of two resources, so that they move between them.
const owner = one("left", "right");

const programs = fc.record({
  roles: some(["a", "b", "c"], fc.subarray(TASKS, { minLength: 1 })),
  types: some(TYPES, fc.tuple(owner, fc.subarray(OPERATIONS))),
  members: some(
    GROUPS.flatMap((group) => PEOPLE.map((email) => `${group} ${email}`)),
    owner,
  ),
  timed: fc.subarray(PEOPLE),
  secrets: fc.subarray(["a", "b", "left"]),
});
const consoleEdits = fc.oneof(
  fc.tuple(one("role"), one("a", "b", "stranger"), one(...TASKS)),
  fc.tuple(one("type"), one(...TYPES), one(...OPERATIONS)),
  fc.tuple(one("type"), one("ActivationTemplate"), one("view", "full")),
  fc.tuple(one("member"), one(...GROUPS, "stranger"), one(...PEOPLE, "marketer@example.com")),
);
const faults = fc.record({
  vendor: one("mparticle", "treasuredata", "periscope"),
  write: one(true, true, false),
  skip: fc.nat(2),
  times: one(1, 1, 2, 6),
  applied: fc.boolean(),
  effect: one({ status: 500 }, { status: 429 }, { drop: true }, { truncate: true }, "expire"),
});
const steps = fc.record({
  program: programs,
  edits: fc.array(consoleEdits, { maxLength: 3 }),
  faults: fc.array(faults, { maxLength: 4 }),
  mishap: fc.tuple(
    one("endDatePasses", "endDatePasses", ...Object.keys(mishaps)),
    fc.array(fc.tuple(one("member"), one(...GROUPS), one(...PEOPLE)), { minLength: 1, maxLength: 3 }),
  ),
});
const scenarios = fc.record({
  version: one("absent", "ignored", "enforced"),
  omittedTypes: one("kept", "wiped"),
  readLagMs: one(0, 0, 40),
  steps: fc.array(steps, { minLength: 3, maxLength: 3 }),
});

function declarations({ roles, types, members, timed, secrets }, policyId, periscope) {
  const declared = {};
  for (const [id, tasks] of given(roles)) declared[id] = declare("mparticle:CustomRole", { name: id, tasks });
  for (const [type, [side, operations]] of given(types) as [string, [string, string[]]][]) {
    declared[side] ??= declare("treasuredata:PolicyPermission", { policyId, permissions: {} });
    declared[side].args.permissions[type] = operations.map((operation) => ({ operation }));
  }
  for (const [member, side] of given(members)) {
    const [group, email] = member.split(" ");
    const roleId = periscope.role(group).id;
    declared[group + side] ??= declare("periscope:RoleSubjectBinding", { roleId, subjects: [] });
    declared[group + side].args.subjects.push(
      timed.includes(email) ? { subject: `user:${email}`, until: END } : `user:${email}`,
    );
  }
  for (const { args } of secrets.flatMap((name) => declared[name] ?? []))
    for (const field of ["tasks", "permissions"]) args[field] &&= secret(args[field]);
  return declared;
}

/** What a program grants, and the beginnings of the lines that it has the say over. */
function meaning({ roles, types, members }) {
  const memberships = given(members).map(([member]) => `member ${member}`);
  return {
    grants: [
      ...given(roles).flatMap(([id, tasks]) => ["user:core", ...(tasks as [])].map((task) => `role ${id} ${task}`)),
      ...given(types).flatMap(([type, choice]) => (choice[1] as []).map((operation) => `type ${type} ${operation}`)),
      ...memberships,
    ],
    scopes: [
      ...given(roles).map(([id]) => `role ${id} `),
      ...given(types).map(([type]) => `type ${type} `),
      ...memberships,
    ],
  };
}

/** The warnings of a resource that show a word of its secret argument. */
function leaks({ roles, types, secrets }, warnings: string) {
  const words = (name) =>
    roles[name] ?? given(types).flatMap(([type, [side, operations]]) => (side === name ? [type, ...operations] : []));
  return warnings
    .split(/^(?=warning: )/m)
    .filter((text) =>
      secrets.some((name) => text.includes(`"${name}": `) && words(name).some((word) => text.includes(` ${word}`))),
    );
}

function inject(emulator, { write, effect, applied, ...target }) {
  const real = effect === "expire" ? { run: () => emulator.mparticle.expireTokens() } : effect;
  // A 429 means that the request was not carried out.
  emulator.inject({
    ...target,
    ...real,
    applied: applied && effect.status !== 429,
    when: (seen) => seen.write === write,
  });
}

async function play({ version, omittedTypes, readLagMs, steps }, folder, tally) {
  const emulator = await startEmulator({
    shuffle: true,
    readLagMs,
    mparticle: { version, requestsPerMinute: 0 },
    treasuredata: { omittedTypes },
  });
  const env = {
    SAAS_RBAC_LOCK_DIR: mkdtempSync(join(folder, "locks-")),
    SAAS_RBAC_READ_BACK_TIMEOUT: "0.15",
    MPARTICLE_REQUESTS_PER_MINUTE: "10000",
  };
  const [config, openClaims] = [{}, sameClaimsFile(emulator)];
  const [stack, vendors] = [fastStack(emulator, { env, config, openClaims }), world(emulator)];
  const settle = () => new Promise((resolve) => setTimeout(resolve, readLagMs + 1));
  let oldScopes = [];
  try {
    for (const { program, edits, faults, mishap } of steps) {
      for (const edit of edits) vendors.toggle(edit);
      const [before, { grants, scopes }] = [vendors.grants(), meaning(program)];
      const unmanaged = before.filter((line) => ![...oldScopes, ...scopes].some((scope) => line.startsWith(scope)));
      const after = [...unmanaged, ...grants];
      const states = [];
      const stopWatching = emulator.afterWrite(() => states.push(vendors.grants()));

      const declared = declarations(program, vendors.policy.id, emulator.periscope);
      const deploy = async () => {
        await stack.refresh();
        const { warnings } = await stack.up(declared);
        expect(leaks(program, warnings)).toEqual([]);
        tally.hiddenSecrets += Number(/\[hidden]|the secret argument/.test(warnings));
      };
      for (const fault of faults) inject(emulator, fault);
      const error = await deploy().then(() => undefined, String);
      emulator.clearFaults();
      await settle();
      if (error) {
        tally.failedRuns++;
        // A new token that is refused at once looks like a wrong credential.
        const isTokenRefused = faults.some(({ effect }) => effect === "expire") && error.includes("(401)");
        expect(error).toMatch(isTokenRefused ? /credential is active/ : /try again|pulumi up/i);
        await deploy();
      }
      stopWatching();

      expect(vendors.grants().sort()).toEqual(after.sort());
      expect([...stack.state.keys()].sort()).toEqual(Object.keys(declared).sort());
      for (const state of states) {
        const neverGranted = state.filter((line) => !before.includes(line) && !after.includes(line));
        const interrupted = before.filter((line) => after.includes(line) && !state.includes(line));
        expect({ neverGranted, interrupted }).toEqual({ neverGranted: [], interrupted: [] });
      }
      tally.writes += states.length;

      const [kind, byHand] = mishap;
      await settle();
      const released = await mishaps[kind]({ emulator, stack, config, vendors, declared, byHand, settle, tally });
      oldScopes = scopes.filter((scope) => !released?.(scope));
      await settle();
    }
    tally.faults += emulator.requests.filter(({ status }) => status === 0 || status > 400).length;
  } finally {
    await emulator.close();
  }
}

test(
  "the vendors end equal to the program, and no state on the way grants more or loses what should stay",
  async () => {
    const [folder, tally] = [scratchFolder(), { writes: 0, faults: 0, failedRuns: 0, hiddenSecrets: 0 }];
    for (const kind of Object.keys(mishaps)) tally[kind] = 0;
    const property = fc.asyncProperty(scenarios, (scenario) => play(scenario, folder, tally));
    // Shrinking replays a scenario many times, so it is done only on request.
    await fc.assert(property, { seed: SEED, numRuns: RUNS, endOnFailure: !process.env.MODEL_SHRINK });
    expect(Object.keys(tally).filter((kind) => tally[kind] === 0)).toEqual([]);
  },
  180_000 + RUNS * 5000,
);
