import type * as pulumi from "@pulumi/pulumi";
import type { InputList } from "../core";

export interface DashboardGrant {
  /** The id from `getDashboard`. It is not the number in the dashboard's URL. */
  dashboardId: pulumi.Input<string>;
  /** @example ["read_dashboards", "download_pdf"] */
  permissions: InputList<string>;
}

export interface RoleGrantArgs {
  /**
   * Every site-wide privilege, by object type. `getRole({ name: "Admin" })` shows the names that a site has.
   * @default left as they are
   * @example { Dashboard: ["read_dashboards", "create_dashboards"] }
   */
  privileges?: pulumi.Input<Record<string, InputList<string>>>;
  /**
   * Every grant on a single dashboard.
   * @default left as they are
   */
  dashboards?: InputList<DashboardGrant>;
}
