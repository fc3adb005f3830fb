// Loads every vendor, so it is for the CLI and not for a deployment.
import type { ResourceType, Vendor, VendorModule } from "./core";
import { loadVendor, vendorNames } from "./vendor-list";

export { loadVendor };

/** Every resource of every vendor, each vendor's in an order in which they can be declared. */
export const resourceTypes: ResourceType[] = vendorNames.flatMap((name) => loadVendor(name)?.resources ?? []);

export const vendors = [...new Set(resourceTypes.map(({ vendor }) => vendor))];

export function moduleOf(vendor: Vendor): VendorModule {
  const found = loadVendor(vendor.name);
  if (!found) throw new Error(`${vendor.name} is not in the list of vendors.`);
  return found;
}
