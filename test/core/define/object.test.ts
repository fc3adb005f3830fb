import { UNKNOWN } from "../../../provider/core/fields/arguments";
import { declare } from "../../support/declaration";
import { belowEngine, failure, writes } from "../../support/fixtures";

const role = (args = {}, opts?) => declare("adobe:CustomRole", { name: "Stewards", ...args }, opts);

test("keeps an object that another resource has adopted, when the old one is deleted in a later run", async () => {
  const { emulator, stack } = await belowEngine();
  await stack.up({ old: role() });
  const old = stack.state.get("old");
  await stack.up({ renamed: role({}, { import: old.id }) });
  // As after a run that stopped before its deletions.
  stack.state.set("old", old);
  expect((await stack.up({ renamed: role() })).changes).toEqual({ delete: 1 });
  expect(emulator.adobe.role("Stewards").id).toBe(old.id);
});

test("a whole write that had to wait keeps what the console did to an undeclared field meanwhile", async () => {
  const { emulator, stack } = await belowEngine();
  await stack.up({ role: role({ permissionSets: [] }) });
  emulator.requests = [];
  emulator.inject({ method: "PUT", status: 429 });
  emulator.inject({
    when: () => writes(emulator).length > 0,
    method: "GET",
    run: () => void (emulator.adobe.role("Stewards").sandboxes = ["dev"]),
  });
  await stack.up({ role: role({ permissionSets: ["view-schemas"] }) });
  expect(emulator.adobe.role("Stewards")).toMatchObject({ permissionSets: ["view-schemas"], sandboxes: ["dev"] });
});

test("keeps an object whose resource moved under another parent with the same name", async () => {
  const { emulator, stack } = await belowEngine();
  await stack.up({ role: role() });
  // The old entry has another URN, but carries the same name.
  stack.state.set("role under its old parent", stack.state.get("role"));
  expect((await stack.up({ role: role() })).changes).toEqual({ delete: 1 });
  expect(emulator.adobe.role("Stewards")).toBeDefined();
});

test("importing what another declared resource manages is an error naming both", async () => {
  const { stack } = await belowEngine();
  await stack.up({ one: role() });
  const message = await failure(stack.preview({ one: role(), two: role({}, { import: stack.id("one") }) }));
  expect(message).toMatch(/"one" and .*"two" both declare role/);
});

test("the old value of a secret argument stays out of messages", async () => {
  const { stack } = await belowEngine();
  const user = (email) => ({
    user: declare("periscope:User", { email, firstName: "A", lastName: "B", __secret: ["email"] }),
  });
  await stack.up(user("old-secret@example.com"));
  expect(await failure(stack.preview(user("new-secret@example.com")))).toContain("from [hidden] to [hidden]");
});

test("a list that is not known yet is not taken for an emptied one", async () => {
  const { emulator, stack } = await belowEngine();
  const { adminId, credentials } = emulator.periscope;
  const { id, first_name: firstName, last_name: lastName } = emulator.periscope.user(credentials.actorEmail);
  const actor = (roleIds) => ({
    actor: declare("periscope:User", { email: credentials.actorEmail, firstName, lastName, roleIds }, { import: id }),
  });
  await stack.up(actor([adminId]));
  expect((await stack.preview(actor(UNKNOWN))).changes).toEqual({ update: 1 });
});
