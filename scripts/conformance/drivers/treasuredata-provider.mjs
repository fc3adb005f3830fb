import { builtProvider } from "../provider.mjs";

const TARGETS = {
  audience_id: { audienceId: 143856 },
  id: { id: 498708 },
  ids: { ids: [201, "202"] },
  name: { name: "daily_load" },
  project_id: { projectId: 7 },
  column_identifiers: { columnIdentifiers: ["1$attribute.customers.age", "1$attribute.customers.city"] },
};

/** Every operation of every type, with its target wherever it can have one. */
function everyPermission(types) {
  const entries = ({ operations, target, requiredFor }) =>
    operations.map((operation) => {
      const aimed = target && (requiredFor.length === 0 || [...requiredFor, "download"].includes(operation));
      return { operation, ...(aimed && TARGETS[target]) };
    });
  return Object.fromEntries(Object.entries(types).map(([type, rule]) => [type, entries(rule)]));
}

export default async function drive(emulator) {
  const provider = await builtProvider(emulator);

  const policy = await provider.create("treasuredata:Policy", {
    name: "Marketers",
    description: "Build segments",
    columnPermissions: [{ tags: ["pii"], except: true }],
  });
  await policy.change({ name: "Growth", description: undefined });
  await policy.change({ columnPermissions: [{ tags: ["email"], masking: "hash" }, { tags: [] }] });

  const permission = await provider.create("treasuredata:PolicyPermission", {
    policyId: policy.id,
    permissions: everyPermission(emulator.treasuredata.permissionTypes),
  });
  await permission.change({ permissions: { SegmentAllFolders: [], RawDataAccess: [{ operation: "query" }] } });

  const binding = await provider.create("treasuredata:RoleSubjectBinding", {
    roleId: policy.id,
    subjects: ["user:analyst@example.com"],
  });
  await binding.change({ subjects: ["user:engineer@example.com"] });

  const group = await provider.create("treasuredata:PolicyGroup", { name: "Marketing", policyIds: [policy.id] });
  await group.change({ name: "Growth" });
  await group.change({ description: "All of growth", policyIds: [] });

  for (const resource of [group, binding, permission, policy]) {
    await resource.refresh();
    await resource.delete();
  }
}
