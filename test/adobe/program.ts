import { declare } from "../support/declaration";
import { belowEngine } from "../support/fixtures";

export const GRANTS = { permissionSets: ["manage-schemas"], sandboxes: ["prod"], labels: ["core/S1"] };

export const role = (args = {}, opts?) => ({
  stewards: declare("adobe:CustomRole", { name: "Stewards", ...args }, opts),
});

export const binding = (roleId, subjects, args = {}, opts?) => ({
  members: declare("adobe:RoleSubjectBinding", { roleId, subjects, ...args }, opts),
});

export async function setUp(switches = {}, shared = {}) {
  const setting = await belowEngine({ ...shared, adobe: switches });
  return { ...setting, adobe: setting.emulator.adobe };
}

export const grantsOf = (wire) =>
  wire && {
    permissionSets: wire.permissionSets.toSorted(),
    sandboxes: wire.sandboxes.toSorted(),
    labels: wire.subjectAttributes.labels.toSorted(),
  };

export const membersOf = (wire) =>
  wire?.subjects.map(({ subjectType, subjectId }) => `${subjectType}:${subjectId}`).sort();

export const users = (count: number, from = 0) =>
  Array.from({ length: count }, (_, at) => `user:U${String(from + at).padStart(5, "0")}@AdobeID`);
