import type { ResourceType } from "../resource/resource-type";
import type { Checkup } from "./checkup";
import type { People } from "./people";
import type { PowerfulTable } from "./powerful";

/** What each vendor's `resources.ts` exports. */
export interface VendorModule {
  /** The resource types, in an order in which they can be declared. */
  resources: ResourceType[];
  powerful: PowerfulTable;
  people: People;
  checkup: Checkup;
}
