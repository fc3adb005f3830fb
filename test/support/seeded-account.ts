// What an account looks like after a few years in the vendors' consoles.
import type { Emulator } from "../../emulator";

function seedPeriscope({ periscope }: Emulator) {
  const viewers = periscope.addRole({
    name: "Viewers",
    description: "Read dashboards",
    privileges: [{ object_type: "Dashboard", permissions: ["read_dashboards", "download_pdf"] }],
  });
  const finance = periscope.addRole({
    name: "Finance",
    permissions: [{ object_type: "Dashboard", object_id: periscope.dashboards[0].id, permissions: ["email_reports"] }],
  });
  periscope.user("analyst@example.com").roles.push(viewers.id, finance.id);
  periscope.user("marketer@example.com").roles.push(viewers.id, "role-read");
  periscope.addUser({ email: "Controller@Example.com", last_name: "Controller", roles: [finance.id] });
}

function seedTreasureData({ treasuredata }: Emulator) {
  const ids = (...names) => names.map((name) => treasuredata.user(`${name}@example.com`).id);
  const marketers = treasuredata.addPolicy({
    name: "Marketers",
    description: "Segments and two databases",
    permissions: {
      SegmentAllFolders: [{ operation: "edit", audience_id: "143856" }],
      Databases: [{ operation: "query", ids: "201,202" }],
    },
    column_permissions: [{ tags: ["pii"], except: true }],
    user_ids: ids("marketer", "analyst"),
  });
  const engineers = treasuredata.addPolicy({
    name: "Engineers",
    permissions: { WorkflowProject: [{ operation: "run" }], Forecasts: [{ operation: "view", model_id: "7" }] },
    user_ids: ids("engineer"),
  });
  // Policies and groups are numbered apart, so one id can name one of each.
  treasuredata.addPolicyGroup({ id: engineers.id, name: "Growth", policy_ids: [marketers.id, engineers.id] });
}

function seedEvrythng({ evrythng }: Emulator) {
  const [project] = evrythng.projects;
  const auditors = evrythng.addOperatorRole({
    name: "Auditors",
    customFields: { enabledStates: ["app"], "cost centre": 12, reviewed: null, owners: ["security", "legal"] },
  });
  evrythng.switch(auditors.id, "global_read").enabled = true;
  Object.assign(evrythng.switch(auditors.id, "project_read"), { enabled: true, projects: [project.id] });
  evrythng.accesses[1].role = auditors.id;

  const scanners = evrythng.addAppUserRole({ name: "Scanners", permissions: [{ path: "/thngs", access: "ru" }] });
  const leads = evrythng.addAppUserRole({ name: "Shift leads", description: "Assign scanners" });
  scanners.scopes = { projects: [project.id], roles: [leads.id, auditors.id, "admin"] };
  leads.scopes = { projects: [project.id], roles: [leads.id, scanners.id] };
  evrythng.applications[0].defaultRole = scanners.id;
}

function seedAdobe({ adobe }: Emulator) {
  const stewards = adobe.addRole({
    name: "Data stewards",
    permissionSets: ["view-datasets", "manage-schemas"],
    sandboxes: ["prod", "dev"],
    subjectAttributes: { labels: ["core/C2"] },
  });
  adobe.addSubject(stewards.id, adobe.users[1].id);
  adobe.addSubject(stewards.id, String(adobe.groups[0].groupId), "ims-group");
}

/** Gives all five vendors custom roles, grants and members, so that every class has something to import. */
export function seedAccount(emulator: Emulator) {
  const tasks = (...ids) => ids.map((task_id) => ({ task_id }));
  emulator.mparticle.addRole({ role_id: "marketer", name: "Marketer", tasks: tasks("audiences:edit") });
  emulator.mparticle.addRole({ role_id: "support_1", name: "Support", tasks: tasks("user_activity:view") });
  for (const seed of [seedPeriscope, seedTreasureData, seedEvrythng, seedAdobe]) seed(emulator);
}

/** Names that would break generated code, or collide in it, if they were pasted in. */
export const awkwardNames = [
  'Say "hello"',
  "It's `quoted` ${process.exit(1)}",
  "*/ throw 1; /*",
  "Two\nlines",
  "Line\u2028separator",
  "Back\\slash\\",
  "Équipe données",
  "データ管理者",
  "Аналитики",
  "2024 interns",
  "class",
  "constructor",
  "__proto__",
  "a::b",
  "Data-team",
  "Data team",
  "data_team",
  "Data team 2",
  "!!!",
  "🙂",
];
