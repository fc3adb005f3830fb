import * as adobe from "./adobe/resources";
import { type ResourceType, type Vendor, type VendorModule, withPowerfulGrantWarning } from "./core";
import * as evrythng from "./evrythng/resources";
import * as mparticle from "./mparticle/resources";
import * as periscope from "./periscope/resources";
import * as treasuredata from "./treasuredata/resources";

const all: VendorModule[] = [mparticle, periscope, treasuredata, evrythng, adobe];

/** Every resource of every vendor, each vendor's in an order in which they can be declared. */
export const resourceTypes: ResourceType[] = all.flatMap(withPowerfulGrantWarning);

export const vendors = [...new Set(resourceTypes.map(({ vendor }) => vendor))];

export function moduleOf(vendor: Vendor): VendorModule {
  const found = all.find(({ resources }) => resources[0]?.vendor === vendor);
  if (!found) throw new Error(`${vendor.name} is not in the list of vendors.`);
  return found;
}
