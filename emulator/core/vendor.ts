/** @internal */
import type { Call } from "./api";
import type { Switches } from "./options";
import type { RecordedRequest } from "./requests";

export interface VendorState {
  options: object;
  credentials: object;
}

/** All that the frame needs to know about a vendor. */
export interface Vendor<State extends VendorState> {
  /** @internal */
  api: { fetch(request: Request, call: Call<State>): Response | Promise<Response> };
  switches: Switches<State["options"]>;
  credentials: State["credentials"];
  create(options: State["options"], credentials: State["credentials"]): State;
  /** The fields that API writes change, and that reads therefore see late. */
  lagging: readonly string[];
  /** The environment variables that point the package at this vendor. */
  env(state: State, base: string): Record<string, string>;
  /** Tells a POST that changes nothing (a token request, a dry run) from a write. */
  changesNothing?(request: RecordedRequest, state: State): boolean;
}
