import fc from "fast-check";
import { startEmulator } from "../../../emulator";
import { fastStack } from "../../support/fast-stack";
import { scratchFolder, writes } from "../../support/fixtures";
import { awkwardNames } from "../../support/seeded-account";
import { importFrom } from "./importing";

const text = fc.oneof(fc.constantFrom(...awkwardNames), fc.string({ unit: "binary", maxLength: 12 }), fc.string());
const name = text.filter((given) => given.trim() !== "");
const word = name.filter((given) => given !== "__proto__");
const some = <T>(...items: T[]) => fc.shuffledSubarray(items);
const places = some(0, 1, 2, 3);

const role = fc.record({
  name,
  description: text,
  words: fc.uniqueArray(word, { maxLength: 3 }),
  members: places,
  peers: places,
  access: some("c", "r", "u", "d").map((letters) => letters.join("") || "r"),
  customFields: fc.dictionary(word, fc.oneof(text, fc.integer(), fc.boolean(), fc.array(text)), { maxKeys: 2 }),
});
const account = fc.record({
  roles: fc.uniqueArray(role, { maxLength: 4, selector: (one) => one.name.trim().toLowerCase() }),
  people: fc.array(fc.record({ first_name: name, last_name: name }), { maxLength: 25 }),
});

function fill({ mparticle, periscope, treasuredata, evrythng, adobe }, { roles, people }) {
  people.forEach((person, at) => periscope.addUser({ ...person, email: `Person${at}@example.com` }));
  roles.forEach(({ name, description, words, members, access, customFields }, at) => {
    mparticle.addRole({ role_id: `r${at}`, name, description, tasks: words.map((task_id) => ({ task_id })) });

    const privileges = words.map((object_type) => ({ object_type, permissions: words }));
    const { id } = periscope.addRole({ name, description, privileges });
    for (const member of members) periscope.users[member].roles.push(id);

    treasuredata.addPolicy({
      name,
      description,
      permissions: { WorkflowProjectLevel: words.map((project) => ({ operation: "run", name: project })) },
      column_permissions: [{ tags: words, except: at % 2 === 0 }],
      user_ids: members.map((member) => treasuredata.users[member].id),
    });

    const permissions = words.map((path) => ({ path: `/things/${path}`, access }));
    const made = evrythng.addAppUserRole({ name, description, customFields, permissions });
    if (members.includes(0)) evrythng.applications[at % 2].defaultRole = made.id;

    const subjects = members.map((member) => ({ subjectType: "user", subjectId: adobe.users[member].id }));
    adobe.addRole({ name, description, permissionSets: words, subjects });
  });
  roles.forEach(({ name, peers }) => {
    const others = peers.flatMap((peer) => roles[peer]?.name ?? []);
    evrythng.role(name).scopes.roles = others.map((other) => evrythng.role(other).id);
    treasuredata.addPolicyGroup({ name, policy_ids: others.map((other) => treasuredata.policy(other).id) });
  });
}

const heldBy = (list) => list.map(({ name }) => name).sort();

test("any account comes back whole from the code that is written for it, with no change and no write", async () => {
  const env = { SAAS_RBAC_LOCK_DIR: scratchFolder() };
  const roundTrip = async (random) => {
    const emulator = await startEmulator({ shuffle: true });
    try {
      fill(emulator, random);
      const [imported, adopting] = [fastStack(emulator, { env }), fastStack(emulator, { env })];

      const { declared, leftOut } = await importFrom(emulator, { stack: imported });
      expect(leftOut).toEqual([]);
      const argsOf = (wanted) => Object.values(declared).flatMap(({ type, args }) => (type === wanted ? args : []));
      for (const type of ["mparticle:CustomRole", "periscope:CustomRole", "evrythng:AppUserRole", "adobe:CustomRole"])
        expect(heldBy(argsOf(type))).toEqual(heldBy(random.roles));
      for (const { name, words, members } of random.roles) {
        expect(argsOf("adobe:CustomRole").find((args) => args.name === name).permissionSets).toEqual(words.toSorted());
        const { id } = emulator.periscope.role(name);
        const bindings = [...imported.state].filter(([key, one]) => key.includes("Binding/") && one.id === id);
        expect(bindings.flatMap(([key]) => declared[key].args.subjects)).toHaveLength(members.length);
      }
      expect(argsOf("periscope:User")).toHaveLength(emulator.periscope.users.length);
      expect((await imported.refresh()).changes).toEqual({});
      expect((await imported.preview(declared)).changes).toEqual({});

      await adopting.up((await importFrom(emulator)).declared);
      expect((await adopting.preview(declared)).changes).toEqual({});
      expect(writes(emulator)).toEqual([]);
    } finally {
      await emulator.close();
    }
  };
  await fc.assert(fc.asyncProperty(account, roundTrip), { seed: 20_261_218, numRuns: 15, endOnFailure: true });
});
