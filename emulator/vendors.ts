import { mparticle } from "./mparticle";

/** Each is served under `/<name>`. */
export const vendors = {
  mparticle,
};
