import { builtProvider } from "../provider.mjs";

export default async function drive(emulator) {
  const { evrythng } = emulator;
  const provider = await builtProvider(emulator);
  const [packaging, logistics] = evrythng.projects.map(({ id }) => id);
  // Enough for a second page.
  for (let count = 0; count < 100; count++) evrythng.addOperator();

  const auditors = await provider.create("evrythng:OperatorRole", {
    name: "Auditors",
    permissions: { globalRead: true },
    enabledStates: ["app"],
  });
  await auditors.change({
    description: "Read one project",
    permissions: { projectRead: [packaging], projectUpdate: [packaging] },
    customFields: { team: "audit" },
  });

  const scanners = await provider.create("evrythng:AppUserRole", {
    name: "Scanners",
    permissions: [{ path: "/thngs", access: "r" }],
    projects: [packaging],
  });
  await scanners.change({
    name: "Field scanners",
    permissions: [{ path: "/actions", access: "cr" }],
    projects: [logistics],
    assignableBy: [auditors.id, "base_app_user"],
  });

  const operators = evrythng.accesses.slice(1, 3).map(({ operator }) => `operator:${operator}`);
  const applications = evrythng.applications.map(({ id, project }) => `application:${project}/${id}`);
  const bindings = [];
  for (const [[first, second], args] of [
    [operators, { roleId: auditors.id }],
    [applications, { roleId: scanners.id, fallbackRoleId: "base_app_user" }],
  ]) {
    const binding = await provider.create("evrythng:RoleSubjectBinding", { ...args, subjects: [first] });
    await binding.change({ subjects: [second] });
    bindings.push(binding);
  }

  for (const resource of [...bindings, scanners, auditors]) {
    await resource.refresh();
    await resource.delete();
  }
}
