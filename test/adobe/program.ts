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

export const PROFILE = "AEP-Default-All-Users";

/** The user `<name>@example.com`. */
export const person = (name, args = {}, opts?) => ({
  [name]: declare(
    "adobe:User",
    {
      email: `${name}@example.com`,
      firstName: "New",
      lastName: "Hire",
      identityType: "federated",
      country: "US",
      ...args,
    },
    opts,
  ),
});

export const group = (groupName, subjects, args = {}, opts?) => ({
  [groupName]: declare("adobe:GroupBinding", { groupName, subjects, ...args }, opts),
});

export const subject = (name) => `user:${name}@example.com`;

/** The mailboxes of a group's direct members. */
export const inGroup = (adobe, name) =>
  adobe
    .members(name)
    .map(({ email }) => email.split("@")[0])
    .sort();

/** Without rate limits, which many quick runs in a row would reach. */
export const organisation = (switches = {}) =>
  setUp({ userLookupsPerMinute: 0, groupLookupsPerMinute: 0, actionsPerMinute: 0, ...switches }, { shuffle: true });

export const actions = ({ requests }) => requests.filter(({ path }) => path.includes("/usermanagement/action/"));
export const commands = (emulator) => actions(emulator).flatMap(({ write, body }) => (write ? body : []));
export const groupListReads = ({ requests }) => requests.filter(({ path }) => /\/groups\/|user-groups/.test(path));
export const directoryReads = ({ requests }) =>
  requests.filter(({ method, path }) => method === "GET" && path.includes("/usermanagement/"));
