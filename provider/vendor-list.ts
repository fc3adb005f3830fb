import type { VendorModule } from "./core";

const loaders = new Map<string, () => VendorModule>([
  ["mparticle", () => require("./mparticle/resources") as typeof import("./mparticle/resources")],
  ["periscope", () => require("./periscope/resources") as typeof import("./periscope/resources")],
  ["treasuredata", () => require("./treasuredata/resources") as typeof import("./treasuredata/resources")],
  ["evrythng", () => require("./evrythng/resources") as typeof import("./evrythng/resources")],
  ["adobe", () => require("./adobe/resources") as typeof import("./adobe/resources")],
]);

export const vendorNames = [...loaders.keys()];

/** Loads only the named vendor. */
export function loadVendor(name: string): VendorModule | undefined {
  return loaders.get(name)?.();
}
