import { adobe } from "./adobe";
import { evrythng } from "./evrythng";
import { mparticle } from "./mparticle";
import { periscope } from "./periscope";
import { treasuredata } from "./treasuredata";

/** Each is served under `/<name>`. */
export const vendors = {
  mparticle,
  periscope,
  treasuredata,
  evrythng,
  adobe,
};
