const actions = {
  user: ["core"],
  api_credentials: ["*"],
  audiences: ["view", "edit", "*"],
  calculated_attributes: ["view", "draft", "*"],
  catalog: ["*"],
  connections: ["view", "connect_integration", "connect_audiences", "configure_inputs", "configure_outputs", "*"],
  data_filter: ["view", "*"],
  data_plans: ["view", "*"],
  identity_settings: ["*"],
  live_stream: ["view"],
  privacy: ["settings", "*"],
  rules: ["view", "*"],
  tieredevents: ["*"],
  user_activity: ["view"],
  user_groups: ["view", "*"],
  user_management: ["view", "*"],
  workspaces: ["*"],
};

/** The task ids that the vendor's page names. */
export const taskIds = Object.entries(actions).flatMap(([feature, all]) => all.map((action) => `${feature}:${action}`));

export const coreTask = "user:core";
