import { builtProvider } from "../provider.mjs";

export default async function drive(emulator) {
  const { adobe } = emulator;
  const provider = await builtProvider(emulator);
  // Enough for every list to need a second page.
  Object.assign(adobe.options, { pageSize: 2, maxPageSize: 2 });

  const role = await provider.create("adobe:CustomRole", {
    name: "Stewards",
    permissionSets: ["manage-schemas"],
    sandboxes: ["prod"],
    labels: ["core/S1"],
  });
  await role.change({ description: "Own the schemas" });
  await role.change({ name: "Data stewards", sandboxes: ["dev"], labels: ["custom/finance"] });

  const [analyst, engineer] = adobe.users.slice(1).map(({ id }) => `user:${id}`);
  const others = [`group:${adobe.groups[0].groupId}`, `api-integration:${"D".padEnd(24, "0")}@techacct.adobe.com`];
  const binding = await provider.create("adobe:RoleSubjectBinding", {
    roleId: role.id,
    subjects: [analyst, ...others],
  });
  await binding.change({ subjects: [engineer, ...others] });
  await binding.change({ subjects: ["user:analyst@example.com", "group:Data team"] });

  for (const resource of [binding, role]) {
    await resource.refresh();
    await resource.delete();
  }
}
