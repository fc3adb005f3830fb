import { adobe } from "./adobe.mjs";
import { evrythng } from "./evrythng.mjs";
import { treasuredata } from "./treasuredata.mjs";

/** The vendors that publish an OpenAPI file. */
export const vendors = { treasuredata, evrythng, adobe };
