export { type Emulator, type EmulatorOptions, startEmulator, type VendorName } from "./start";
export type { Fault, FaultEffect, FaultTarget } from "./core/faults";
export type { SharedOptions } from "./core/options";
export type { RecordedRequest } from "./core/requests";
export * from "./mparticle/state";
export * from "./periscope/state";
export * from "./treasuredata/state";
export * from "./evrythng/state";
export * from "./adobe/state";
