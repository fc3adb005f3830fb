import type { Description } from "../description";
import type { Checkup } from "./checkup";
import type { People } from "./people";
import type { PowerfulTable } from "./powerful";

/** What each vendor's `resources.ts` exports. */
export interface Oversight {
  /** In an order in which they can be declared. */
  resources: Description[];
  powerful: PowerfulTable;
  people: People;
  checkup: Checkup;
}
