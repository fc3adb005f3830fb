import { failure, writes } from "../support/fixtures";
import { operatorRole, setUp, switchesOf } from "./program";

test.each([
  {},
  { disabledProjects: "cleared" },
  { childSwitch: "needsParent" },
  { childSwitch: "enablesParent" },
  { newRoleSwitches: "globalRead" },
  { pagedPermissions: true },
  { deleteReply: "noContent" },
  { switchProjects: "merged", disabledProjects: "cleared" },
])("the six switches go on and off with no false drift under %j", async (switches) => {
  const { evrythng, stack, packaging, logistics } = await setUp(switches, { shuffle: true });
  const [one, both] = [[packaging], [packaging, logistics]];
  const steps = [
    [
      { projectRead: one, projectUpdate: one },
      { project_read: one, project_update: one },
    ],
    [
      { projectRead: both, projectResourceUpdate: both },
      { project_read: both, project_resource_update: both },
    ],
    [
      { globalRead: true, glResourceUpdate: true, glProjectUpdate: true, projectRead: [] },
      { global_read: true, gl_resource_update: true, gl_project_update: true },
    ],
    [{ globalRead: false }, {}],
  ];
  for (const [permissions, held] of steps) {
    await stack.up(operatorRole({ permissions }));
    expect(switchesOf(evrythng.role("Auditors"))).toEqual(held);
    expect((await stack.refresh()).changes).toEqual({});
  }
  await stack.destroy();
  expect(evrythng.role("Auditors")).toBeUndefined();
});

test("takes away before it grants, and keeps throughout what stays", async () => {
  const { emulator, evrythng, stack, packaging } = await setUp();
  await stack.up(operatorRole({ permissions: { globalRead: true, glProjectUpdate: true } }));
  const seen = new Set();
  emulator.afterWrite(() => seen.add(Object.keys(switchesOf(evrythng.role("Auditors"))).join()));
  await stack.up(operatorRole({ permissions: { globalRead: true, projectRead: [packaging] } }));
  expect([...seen].slice(-2)).toEqual(["global_read", "global_read,project_read"]);
  expect([...seen].slice(0, -2)).toEqual(["global_read,gl_project_update"]);
});

test("fails by name when the vendor keeps a project that was taken away", async () => {
  const { stack, packaging, logistics } = await setUp({ switchProjects: "merged" });
  await stack.up(operatorRole({ permissions: { projectRead: [packaging, logistics] } }));
  const message = await failure(stack.up(operatorRole({ permissions: { projectRead: [packaging] } })));
  expect(message).toContain(`not wanted: permissions: projectRead ${logistics}`);
});

test("the projects of a switch that is off are no drift", async () => {
  const { evrythng, stack, packaging } = await setUp();
  await stack.up(operatorRole({ permissions: {} }));
  evrythng.switch(stack.id("auditors"), "project_read").projects = [packaging];
  expect((await stack.refresh()).changes).toEqual({});
});

describe("a child switch without its parent", () => {
  const program = operatorRole({ permissions: { glResourceUpdate: true } });

  test("gets a warning, and stands where the vendor allows it", async () => {
    const { evrythng, stack } = await setUp();
    expect((await stack.up(program)).warnings).toContain("glResourceUpdate is on while its parent globalRead is off");
    expect(switchesOf(evrythng.role("Auditors"))).toEqual({ gl_resource_update: true });
  });

  test.each([
    ["needsParent", "gl_resource_update requires global_read"],
    ["enablesParent", "not wanted: permissions: globalRead"],
  ])("fails under %s, and the role stays in state", async (childSwitch, message) => {
    const { evrythng, stack } = await setUp({ childSwitch });
    expect(await failure(stack.up(program))).toContain(message);
    expect(stack.id("auditors")).toBe(evrythng.role("Auditors").id);
  });
});

test("state records the switches that were written before a failure", async () => {
  const { emulator, stack, packaging } = await setUp();
  await stack.up(operatorRole({ permissions: {} }));
  emulator.inject({ method: "PUT", path: "/project_read", status: 400 });
  await failure(stack.up(operatorRole({ permissions: { globalRead: true, projectRead: [packaging] } })));
  expect(stack.state.get("auditors").outputs.permissions).toEqual({ globalRead: true });
});

test("enabledStates and the other custom fields survive a change to each other", async () => {
  const { evrythng, stack } = await setUp();
  await stack.up(operatorRole({ enabledStates: ["app"] }));
  const role = evrythng.role("Auditors");
  role.customFields.owner = { team: "audit" };
  await stack.up(operatorRole({ enabledStates: ["app", "reports"] }));
  expect(role.customFields).toEqual({ enabledStates: ["app", "reports"], owner: { team: "audit" } });
  await stack.up(operatorRole({ enabledStates: ["reports", "app"], customFields: { tier: 2 } }));
  expect(role.customFields).toEqual({ enabledStates: ["app", "reports"], tier: 2 });
});

test("renames in place, clears what is no longer declared, and leaves what never was", async () => {
  const { evrythng, stack } = await setUp();
  await stack.up(operatorRole({ description: "Old", enabledStates: ["app"] }));
  const id = stack.id("auditors");
  evrythng.switch(id, "global_read").enabled = true;
  await stack.up(operatorRole({ name: "Reviewers" }));
  const role = evrythng.role(id);
  expect([role.name, role.description, role.customFields]).toEqual(["Reviewers", "", {}]);
  expect(switchesOf(role)).toEqual({ global_read: true });
});

test.each([
  [{ name: "admin" }, /"admin" is reserved for a built-in role/],
  [{ name: "none" }, /"none" is reserved/],
  [{ permissions: { global_read: true } }, /Did you mean "globalRead"/],
  [{ permissions: { projectRead: true } }, /permissions.projectRead must be a list/],
  [{ permissions: { globalRead: ["p"] } }, /permissions.globalRead must be/],
  [{ permissions: [{ path: "/thngs", access: "r" }] }, /permissions must be an object/],
  [{ permissions: { projectRead: ["Packaging"] } }, /"Packaging" is not a project's id. evrythng.getProject/],
  [{ permissions: { projectRead: ["all"] } }, /"all" is not a project's id/],
  [{ customFields: { enabledStates: ["app"] } }, /Use the enabledStates argument/],
])("the preview refuses %j", async (args, message) => {
  const { stack } = await setUp();
  expect(await failure(stack.preview(operatorRole(args)))).toMatch(message);
});

test("says that only the account's owner may create roles", async () => {
  const { stack } = await setUp({ accountOwner: false });
  expect(await failure(stack.up(operatorRole()))).toContain("only the account's owner may create roles");
  expect(stack.state.size).toBe(0);
});

describe("deleting a role that operators hold", () => {
  test("takes forceDestroy, since they would silently drop to none", async () => {
    const { stack, access, analyst, roleOf } = await setUp();
    await stack.up(operatorRole());
    access(analyst).role = stack.id("auditors");
    expect(await failure(stack.destroy())).toContain(`still held by ${analyst}`);
    await stack.up(operatorRole({ forceDestroy: true }));
    await stack.destroy();
    expect(roleOf(analyst)).toBe("none");
  });

  test("is refused even with forceDestroy if the key's own operator is one", async () => {
    const { emulator, stack, access, self } = await setUp();
    await stack.up(operatorRole({ forceDestroy: true }));
    access(self).role = stack.id("auditors");
    expect(await failure(stack.destroy())).toContain("holds it: that is the credential in use");
    expect(writes(emulator).map(({ method }) => method)).toEqual(["POST"]);
  });
});
