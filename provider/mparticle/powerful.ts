import { grant, type PowerfulTable } from "../core/oversight/powerful";

export const powerful: PowerfulTable = {
  rows: [
    grant("tasks: api_credentials:*", "credentials", "creates and changes API credentials"),
    grant("tasks: connections:connect_integration", "credentials", "reveals the credentials of integrations"),
    grant("tasks: connections:*", "credentials", "includes the credentials of integrations"),
    grant("tasks: user_management:*", "user management", "adds users and assigns their roles"),
    grant("tasks: workspaces:*", "admin", "creates and deletes workspaces"),
    grant("tasks: identity_settings:*", "admin", "changes how identities are resolved"),
    grant("tasks: privacy:*", "personal data", "changes privacy settings"),
    grant("tasks: user_activity:view", "personal data", "shows any customer's profile and events"),
    grant("tasks: live_stream:view", "personal data", "shows customers' events as they arrive"),
    grant("tasks: audiences:*", "personal data", "downloads the members of audiences"),
  ],
};
