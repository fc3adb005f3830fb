export interface AdobePermissionSet {
  id: string;
  name: string;
  category: string;
  permissions: { resource: string; actions: string[] }[];
}

export interface AdobeProduct {
  id: string;
  name: string;
  serviceCode: string;
  "permission-sets": AdobePermissionSet[];
}

export const founded = Date.UTC(2024, 0, 1);

export const platformName = "Adobe Experience Platform";

const categories = {
  "Data Modeling": ["manage-schemas", "view-schemas"],
  "Data Management": ["manage-datasets", "view-datasets", "view-monitoring-dashboard"],
  "Data Ingestion": ["view-sources"],
  "Profile Management": [
    "manage-profiles",
    "view-profiles",
    "view-profile-configs",
    "view-segments",
    "export-audience-for-segment",
  ],
  "Identity Management": [
    "manage-identity-namespaces",
    "view-identity-namespaces",
    "view-identity-graph",
    "view-identity-settings",
  ],
  "Sandbox Administration": ["manage-sandboxes", "view-sandboxes", "reset-sandboxes"],
};

/** The ids are ones that Adobe's documents show. Names and actions are derived from them. */
export function platformProduct(): AdobeProduct {
  const sets = Object.entries(categories).flatMap(([category, ids]) =>
    ids.map((id) => {
      const [verb, ...noun] = id.split("-");
      const name = id.replaceAll("-", " ").replace(/\b\w/g, (letter) => letter.toUpperCase());
      const actions = verb === "manage" ? ["read", "write", "delete"] : ["read"];
      return { id, name, category, permissions: [{ resource: noun.join("-"), actions }] };
    }),
  );
  return { id: "1", name: platformName, serviceCode: "acp", "permission-sets": sets };
}

export const coreLabels = {
  Contract: ["C1", "C2", "C3", "C4", "C5", "C6", "C7", "C8", "C9", "C10", "C11", "C12"],
  Identity: ["I1", "I2"],
  Sensitive: ["S1", "S2", "PSPD", "RHD"],
};

export const systemAdministrators = "_org_admin";

export const defaultProfile = "AEP-Default-All-Users";

export const userManagementScope = "user_management_sdk";

export const scopes = [
  "openid",
  "session",
  "AdobeID",
  "read_organizations",
  "additional_info.projectedProductContext",
  userManagementScope,
];
