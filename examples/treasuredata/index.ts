import { treasuredata } from "pulumi-saas-rbac";

const audienceId = 143856;

const marketers = new treasuredata.Policy("marketers", {
  name: "Marketers",
  description: "Builds segments, without seeing personal data",
  columnPermissions: [{ tags: ["pii"], except: true }],
});

new treasuredata.PolicyPermission("segments", {
  policyId: marketers.id,
  permissions: {
    ProfilesApiToken: [{ operation: "full", audienceId }],
    // Kept empty, so that a grant on every folder shows as drift.
    SegmentAllFolders: [],
    SegmentFolder: [
      { operation: "view", id: 498708 },
      { operation: "view", id: 498948 },
      { operation: "edit", id: 498948 },
    ],
  },
});

new treasuredata.PolicyPermission("databases", {
  policyId: marketers.id,
  permissions: {
    Databases: [{ operation: "query", ids: [treasuredata.getDatabaseOutput({ name: "marketing" }).id] }],
  },
});

new treasuredata.RoleSubjectBinding("marketers", {
  roleId: marketers.id,
  subjects: ["user:marketer@example.com", "user:analyst@example.com"],
});

new treasuredata.PolicyGroup("marketing", { name: "Marketing", policyIds: [marketers.id] });

export const marketersPolicyId = marketers.id;
