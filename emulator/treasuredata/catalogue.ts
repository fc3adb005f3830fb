export interface TreasureDataPermissionType {
  operations: string[];
  /** The field that names what an entry applies to. */
  target?: string;
  /** The operations that need the target. */
  requiredFor?: string[];
}

function type(operations: string, target?: string, requiredFor = operations): TreasureDataPermissionType {
  return { operations: operations.split(" "), ...(target && { target, requiredFor: requiredFor.match(/\w+/g) ?? [] }) };
}

const llmScoped = "edit chat publish_internal_integration publish_external_integration";

export function permissionTypes(): Record<string, TreasureDataPermissionType> {
  return {
    WorkflowProject: type("view run edit"),
    WorkflowProjectLevel: type("view run edit", "name"),
    WorkflowRestrictedOperators: type("edit"),
    Segmentation: type("full"),
    PersonalizationStudio: type("full"),
    MasterSegmentConfigs: type("view edit owner_manage"),
    MasterSegmentConfig: type("view edit", "id"),
    MasterSegmentColumn: type("view_clear view_pii blocked", "column_identifiers", ""),
    MasterSegmentAllColumns: type("view_clear view_pii blocked_only_for_migration_purpose", "audience_id", ""),
    CookieConsent: type("view edit full"),
    SegmentAllFolders: type("view edit", "audience_id"),
    SegmentFolder: type("view edit", "id"),
    Profiles: type("view", "audience_id"),
    ProfilesApiToken: type("full", "audience_id"),
    ActivationTemplate: type("view full template_access"),
    Authentications: type("use_limited use full owner_manage", "ids", "use_limited"),
    Sources: type("restricted full"),
    Destinations: type("restricted full"),
    Databases: type("query edit import manage owner_manage download", "ids", "query edit import"),
    UniversalConsent: type("full"),
    TrafficControls: type("full view"),
    TrafficControl: type("full view", "audience_id"),
    Journeys: type("full edit view"),
    Journey: type("full edit view", "audience_id"),
    LlmProject: type(`full ${llmScoped}`, "project_id", llmScoped),
    RawDataAccess: type("query", "audience_id", ""),
  };
}

/** The types and operations that a user can hold outside any policy. */
export const directTypes = new Map([
  ["WorkflowProject", ["view", "run", "edit"]],
  ["Segmentation", ["full"]],
  ["MasterSegmentConfigs", ["view", "edit"]],
  ["MasterSegmentConfig", ["view", "edit"]],
  ["SegmentAllFolders", ["view", "edit"]],
  ["SegmentFolder", ["view", "edit"]],
  ["ActivationTemplate", ["view", "full", "template_access"]],
]);

/** The weaker operations that an operation includes, in each type that has them. */
export const includedOperations = new Map([
  ["run", ["view"]],
  ["edit", ["run", "view"]],
  ["full", ["edit", "view", "use"]],
  ["manage", ["edit", "query", "download"]],
]);
