import * as adobe from "./adobe/resources";
import type { Description } from "./core/description";
import type { Oversight } from "./core/oversight/oversight";
import { warningOfPower } from "./core/oversight/warning";
import type { Vendor } from "./core/vendor";
import * as evrythng from "./evrythng/resources";
import * as mparticle from "./mparticle/resources";
import * as periscope from "./periscope/resources";
import * as treasuredata from "./treasuredata/resources";

const all: Oversight[] = [mparticle, periscope, treasuredata, evrythng, adobe];

/** Every resource of every vendor, each vendor's in an order in which they can be declared. */
export const descriptions: Description[] = all.flatMap(warningOfPower);

export const vendors = [...new Set(descriptions.map(({ vendor }) => vendor))];

export function oversightOf(vendor: Vendor): Oversight {
  const found = all.find(({ resources }) => resources[0]?.vendor === vendor);
  if (!found) throw new Error(`${vendor.name} is not in the list of vendors.`);
  return found;
}
