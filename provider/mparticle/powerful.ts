import { type PowerfulTable, row } from "../core";

export const powerful: PowerfulTable = {
  rows: [
    row.grant("tasks: api_credentials:*", "credentials", "creates and changes API credentials"),
    row.grant("tasks: connections:connect_integration", "credentials", "reveals the credentials of integrations"),
    row.grant("tasks: connections:*", "credentials", "includes the credentials of integrations"),
    row.grant("tasks: connections:configure_warehouse_sync", "credentials", "configures inputs from warehouses"),
    row.grant("tasks: dataingest_connections:*", "credentials", "changes the connections to warehouses"),
    row.grant("tasks: user_management:*", "user management", "adds users and assigns their roles"),
    row.grant(
      "tasks: audience_resource_restrictions:*",
      "user management",
      "changes what users may reach in audiences",
    ),
    row.grant("tasks: workspaces:*", "admin", "creates and deletes workspaces"),
    row.grant("tasks: identity_settings:*", "admin", "changes how identities are resolved"),
    row.grant("tasks: privacy:*", "personal data", "changes privacy settings and data subject requests"),
    row.grant("tasks: user_activity:view", "personal data", "shows any customer's profile and events"),
    row.grant("tasks: live_stream:view", "personal data", "shows customers' events as they arrive"),
    row.grant("tasks: audiences:*", "personal data", "downloads the members of audiences"),
    row.grant("tasks: connections:connect_audiences", "personal data", "sends the members of audiences to an output"),
    row.grant("tasks: connections:configure_outputs", "personal data", "changes where customers' data is sent"),
  ],
};
