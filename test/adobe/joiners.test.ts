// A role for somebody who is new, or who has no product profile.
import { failure } from "../support/fixtures";
import { binding, group, groupListReads, inGroup, membersOf, organisation, person, PROFILE, subject } from "./program";

const ANN = subject("ann");
const LINE = `new adobe.GroupBinding("platform-users", { groupName: "${PROFILE}", subjects: ["${ANN}"] });`;

async function withRole(switches = {}) {
  const setting = await organisation(switches);
  return { ...setting, held: setting.adobe.addRole({ name: "Stewards" }) };
}

test("a role that is bound to a user with no profile warns, and shows the line to add", async () => {
  const { emulator, adobe, stack, held } = await withRole();
  expect((await stack.preview({ ...person("ann"), ...binding(held.id, [ANN]) })).warnings).toContain(LINE);
  adobe.addUser({ email: "ann@example.com", profiles: [], groups: ["_support_admin"] });
  const program = binding(held.id, [ANN, subject("analyst")]);
  expect((await stack.up(program)).warnings).toContain(LINE);
  expect((await stack.preview(binding(held.id, [ANN]))).warnings).toBe("");
  expect(groupListReads(emulator)).toEqual([]);
});

test.each(["direct", "all", "asAsked"])("it is silent if a group may give the profile (%s)", async (lookupProfiles) => {
  const { emulator, adobe, stack, held } = await withRole({ lookupProfiles, userIds: "absent" });
  adobe.group("Data team").profiles = [PROFILE];
  adobe.addUser({ email: "ann@example.com", profiles: [], groups: ["Data team"] });
  expect((await stack.preview(binding(held.id, [ANN]))).warnings).toBe("");
  expect(groupListReads(emulator)).toEqual([]);
});

test("it is silent if the program gives the profile, and where the directory cannot be read", async () => {
  const { adobe, stack, held } = await withRole();
  const { id } = adobe.addUser({ email: "ann@example.com", profiles: [] });
  expect((await stack.preview({ ...binding(held.id, [ANN]), ...group(PROFILE, [`user:${id}`]) })).warnings).toBe("");
  adobe.options.directoryReadable = false;
  expect((await stack.preview(binding(held.id, [`user:${id}`]))).warnings).toBe("");
});

test.each(["dropped", "refused"])(
  "a role waits for a profile from the same run (%s)",
  async (subjectsWithoutProfile) => {
    const { adobe, stack, held } = await withRole({ subjectsWithoutProfile });
    const { id } = adobe.addUser({ email: "ann@example.com", profiles: [] });
    expect(await failure(stack.up(binding(held.id, [ANN])))).toContain("Experience Platform product profile");
    await stack.up({ ...binding(held.id, [ANN]), ...group(PROFILE, [ANN]) });
    expect([membersOf(held), inGroup(adobe, PROFILE)]).toEqual([[`user:${id}`], expect.arrayContaining(["ann"])]);
  },
);
