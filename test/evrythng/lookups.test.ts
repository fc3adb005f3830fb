import { evrythng as lookups } from "../../provider";
import { currentRun } from "../../provider/core/program/run";
import { quickSession } from "../support/fast-stack";
import { emulated, failure } from "../support/fixtures";

async function setUp() {
  const emulator = await emulated();
  jest.spyOn(currentRun(), "session", "get").mockReturnValue(quickSession(emulator.env));
  return emulator.evrythng;
}

test("getRole finds both kinds, and tells built-in roles", async () => {
  const { id } = (await setUp()).addAppUserRole({ name: "Scanners", description: "Scan" });
  const custom = { id, name: "Scanners", description: "Scan", type: "userInApp", builtIn: false };
  expect(await lookups.getRole({ name: "Scanners" })).toEqual(custom);
  expect(await lookups.getRole({ id: "admin" })).toMatchObject({ type: "operator", builtIn: true });
  expect(await failure(lookups.getRole({ name: "Scaners" }))).toContain('Did you mean "Scanners"?');
});

test("getProject finds one by name, and takes no id beside it", async () => {
  const [{ id, name }] = (await setUp()).projects;
  expect(await lookups.getProject({ name })).toEqual({ id, name });
  expect(await failure(lookups.getProject({ id, name }))).toContain("not both");
});

test("getApplication gives a subject and no key, and needs the project when two share a name", async () => {
  const evrythng = await setUp();
  const projectId = evrythng.projects[1].id;
  const { id, name } = evrythng.addApplication({ name: "Scanner", project: projectId });
  expect(await failure(lookups.getApplication({ name }))).toContain("more than one application");
  const expected = { id, name, projectId, defaultRole: "base_app_user", subject: `application:${projectId}/${id}` };
  expect(await lookups.getApplication({ name, projectId })).toEqual(expected);
  expect(await lookups.getApplication({ id })).toEqual(expected);
});

test("getOperators gives each operator's subject and role, and no key", async () => {
  const { accesses } = await setUp();
  expect(await lookups.getOperators()).toEqual({
    operators: accesses.map(({ operator, role }) => ({ id: operator, roleId: role, subject: `operator:${operator}` })),
  });
});
