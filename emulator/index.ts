export { type Emulator, type EmulatorOptions, startEmulator, type VendorName } from "./start";
export type { Fault, FaultEffect, FaultTarget } from "./core/faults";
export type { SharedOptions } from "./core/options";
export type { RecordedRequest } from "./core/requests";
export type * from "./mparticle/state";
export type * from "./periscope/state";
export type * from "./treasuredata/state";
export type * from "./evrythng/state";
export type * from "./adobe/state";
