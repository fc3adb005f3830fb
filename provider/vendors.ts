import type { Description } from "./core/description";
import { resources as adobe } from "./adobe/resources";
import { resources as evrythng } from "./evrythng/resources";
import { resources as mparticle } from "./mparticle/resources";
import { resources as periscope } from "./periscope/resources";
import { resources as treasuredata } from "./treasuredata/resources";

/** Every resource of every vendor, each vendor's in an order in which they can be declared. */
export const descriptions: Description[] = [mparticle, periscope, treasuredata, evrythng, adobe].flat();

export const vendors = [...new Set(descriptions.map(({ vendor }) => vendor))];
