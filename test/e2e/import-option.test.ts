import { declare } from "../support/declaration";
import { programOf } from "../support/program-of";
import { failure, writes } from "../support/fixtures";
import { onEngine } from "../support/on-engine";
import { seedAccount } from "../support/seeded-account";

/** One role of each vendor, as the seeded account has it. */
function rolesIn({ periscope, treasuredata, evrythng, adobe }) {
  return [
    ["mparticle:CustomRole", { name: "Support", tasks: ["user_activity:view"] }, "support_1"],
    ["periscope:CustomRole", { name: "Viewers" }, periscope.role("Viewers").id],
    ["treasuredata:Policy", { name: "Marketers" }, String(treasuredata.policy("Marketers").id)],
    ["evrythng:OperatorRole", { name: "Auditors" }, evrythng.role("Auditors").id],
    ["adobe:CustomRole", { name: "Data stewards", sandboxes: ["dev", "prod"] }, adobe.role("Data stewards").id],
  ] as const;
}

const programWith = (roles, name, opts) =>
  programOf(Object.fromEntries(roles.map(([type, args, id], at) => [`${name}-${at}`, declare(type, args, opts(id))])));

test("the import option adopts a role, may then stay or go, and keeps the role through a rename", async () => {
  const { emulator, stack } = await onEngine();
  seedAccount(emulator);
  const roles = rolesIn(emulator);
  const adopting = (name) => programWith(roles, name, (id) => ({ import: id }));
  const plain = programWith(roles, "old", () => ({}));

  const refusal = await failure(stack.preview(plain));
  expect(roles.some(([, , id]) => refusal.includes(`{ import: "${id}" }`))).toBe(true);

  const { output } = await stack.preview(adopting("old"));
  for (const [, , id] of roles) expect(output).toContain(`${id} will be adopted`);
  expect(Object.values((await stack.up(adopting("old"))).outputs)).toEqual(roles.map(([, , id]) => id));
  expect((await stack.preview(adopting("old"), { refresh: true })).changes).toEqual({});
  expect((await stack.up(plain)).changes).toEqual({});

  expect((await stack.up(adopting("new"))).changes).toEqual({ create: 5, delete: 5 });
  expect(writes(emulator)).toEqual([]);
});

test("the import option fails for arguments that differ, showing each difference, and for a missing role", async () => {
  const { emulator, stack } = await onEngine();
  seedAccount(emulator);
  const importing = (id) =>
    programOf({ role: declare("mparticle:CustomRole", { name: "Helpdesk", tasks: ["rules:view"] }, { import: id }) });

  const differences = await failure(stack.up(importing("support_1")));
  expect(differences).toContain('only in the program: name: "Helpdesk"');
  expect(differences).toContain("only in the program: tasks: rules:view");
  expect(differences).toContain("only in mParticle: tasks: user_activity:view");
  expect(await failure(stack.up(importing("nobody")))).toContain("because it does not exist");
  expect(writes(emulator)).toEqual([]);
});
